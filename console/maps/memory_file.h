#pragma once

#include <cpl_error.h>
#include <cpl_vsi.h>

#include <stdexcept>
#include <string>

#include "vehicle_io/rasters.h"

namespace screeway {

// An in-memory file for GDAL to write, so that the result can be saved whole or not at all.
class MemoryFile {
 public:
  explicit MemoryFile(const std::string& name) : path_("/vsimem/" + name) {
    StartGdal();
    CPLErrorReset();
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { VSIUnlink(path()); }

  const char* path() const { return path_.c_str(); }

  void Require(bool done) const {
    if (!done) throw std::runtime_error(std::string("cannot export: ") + CPLGetLastErrorMsg());
  }

  // Call only after the dataset has been closed.
  std::string Bytes() const {
    vsi_l_offset size = 0;
    const GByte* bytes = VSIGetMemFileBuffer(path(), &size, 0);
    Require(bytes != nullptr && CPLGetLastErrorType() < CE_Failure);
    return {bytes, bytes + size};
  }

 private:
  std::string path_;
};

}  // namespace screeway
