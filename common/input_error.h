#pragma once

#include <stdexcept>

namespace screeway {

// Something that the user gave is wrong. The program prints the text and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace screeway
