#pragma once

#include <string>

namespace screeway {

// A file's bytes as UTF-8 with line feeds, from UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string DecodeText(std::string bytes);

}  // namespace screeway
