#pragma once

#include "console/dashboard/errands.h"
#include "console/dashboard/web_server.h"
#include "console/maps/basemap.h"

namespace screeway {

// What the HTTP routes of docs/dashboard.md use. It must outlive the server.
struct Backstage {
  const Config& config;
  const Board& board;
  Errands& errands;
  std::optional<Basemap> basemap = {};
  std::vector<std::string> notes = {};
  std::mutex gdal = {};  // One thread at a time reads rasters or mission files.
};

void AddRoutes(WebServer& server, Backstage& backstage);

}  // namespace screeway
