// Starts GDAL so that it prints nothing and reads only local files.
#include <cpl_http.h>
#include <gdal_priv.h>
#include <ogr_srs_api.h>

#include <cstring>
#include <mutex>
#include <string_view>

#include "vehicle_io/rasters.h"

namespace screeway {
namespace {

// A file can name others, as a VRT does, so every way to a server is closed.
void KeepGdalOffline() {
  CPLSetConfigOption("GDAL_SKIP",
                     "DAAS EEDAI HTTP NGW OGCAPI PLMOSAIC PLSCENES PostGISRaster WCS WMS WMTS");
  OSRSetPROJEnableNetwork(0);
  CPLHTTPSetFetchCallback(
      [](const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
        auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
        result->nStatus = 1;
        return result;
      },
      nullptr);
  // GDAL keeps pointers to the prefixes.
  static const CPLStringList prefixes(CSLAddString(VSIGetFileSystemsPrefixes(), "/vsicurl?"));
  VSIFilesystemPluginCallbacksStruct* absent = VSIAllocFilesystemPluginCallbacksStruct();
  absent->open = [](void*, const char*, const char*) -> void* { return nullptr; };
  absent->stat = [](void*, const char*, VSIStatBufL*, int) { return -1; };
  for (int k = 0; k < prefixes.size(); ++k) {
    const std::string_view prefix = prefixes[k];
    if (!VSIIsLocal(prefixes[k]) || prefix.ends_with("_streaming/")) {
      VSIInstallPluginHandler(prefixes[k], absent);
    }
  }
  VSIFreeFilesystemPluginCallbacksStruct(absent);
  GDALAllRegister();
  // The netCDF library fetches addresses by itself.
  if (GDALDriver* netcdf = GetGDALDriverManager()->GetDriverByName("netCDF")) {
    static const auto open_any = netcdf->pfnOpen;
    netcdf->pfnOpen = [](GDALOpenInfo* file) {
      return std::strstr(file->pszFilename, "://") == nullptr ? open_any(file) : nullptr;
    };
  }
}

}  // namespace

void StartGdal() {
  static std::once_flag started;
  std::call_once(started, [] {
    CPLSetErrorHandler(CPLQuietErrorHandler);
    KeepGdalOffline();
  });
}

}  // namespace screeway
