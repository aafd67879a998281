// GPX, KML, GeoJSON, shapefiles and GeoPackages, through GDAL.
#include <cpl_http.h>
#include <cpl_minixml.h>
#include <fmt/core.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>

#include "common/input_error.h"
#include "common/io/words.h"
#include "console/missions/area_names.h"
#include "console/missions/shape.h"

namespace screeway {
namespace {

// While it lives, GDAL sees `text` as a file, fetches nothing, and keeps its first complaint.
class GisSandbox {
 public:
  static constexpr const char* kPath = "/vsimem/screeway/mission.kml";

  explicit GisSandbox(std::string text) : text_(std::move(text)) {
    GDALAllRegister();
    OSRSetPROJEnableNetwork(FALSE);
    CPLPushErrorHandlerEx(Note, this);
    CPLHTTPPushFetchCallback(RefuseFetch, this);
    VSIFCloseL(
        VSIFileFromMemBuffer(kPath, reinterpret_cast<GByte*>(text_.data()), text_.size(), FALSE));
  }
  GisSandbox(const GisSandbox&) = delete;
  GisSandbox& operator=(const GisSandbox&) = delete;
  ~GisSandbox() {
    VSIUnlink(kPath);
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
  }

  // Any complaint is an error, since GDAL skips what it cannot read, which might be a fence's area.
  void ThrowComplaint(const std::string& file) const {
    if (!complaint_.empty()) throw InputError(fmt::format("{}: {}", file, Trimmed(complaint_)));
  }

 private:
  static void Note(CPLErr level, CPLErrorNum /*number*/, const char* text) {
    std::string& complaint = static_cast<GisSandbox*>(CPLGetErrorHandlerUserData())->complaint_;
    const std::string_view said = text;
    const bool harmless =
        said.starts_with("Non closed ring") || said.starts_with("Several features");
    if (level < CE_Warning || harmless || !complaint.empty()) return;
    // The in-memory copy's path would mean nothing to the user, so it is cut out.
    const std::size_t copy = said.find(kPath);
    const std::size_t cause = said.find(':', copy);
    complaint = cause == std::string::npos
                    ? text
                    : fmt::format("it is not valid KML: {}", said.substr(cause + 1));
  }

  static CPLHTTPResult* RefuseFetch(const char* url, CSLConstList /*options*/,
                                    GDALProgressFunc /*progress*/, void* /*progress_data*/,
                                    CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                                    void* self) {
    static_cast<GisSandbox*>(self)->complaint_ = fmt::format("its link to {} is not followed", url);
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    return result;
  }

  std::string text_;
  std::string complaint_;
};

int CountElements(const CPLXMLNode* node, std::string_view name) {
  int count = 0;
  for (; node != nullptr; node = node->psNext) {
    if (node->eType != CXT_Element) continue;
    count += (node->pszValue == name) + CountElements(node->psChild, name);
  }
  return count;
}

// The points, lines and rings of a KML document that have any coordinates.
int CountGeometries(const CPLXMLNode* node) {
  int count = 0;
  for (; node != nullptr; node = node->psNext) {
    if (node->eType != CXT_Element) continue;
    const std::string_view name = node->pszValue;
    const bool is_geometry = name == "Point" || name == "LineString" || name == "LinearRing";
    count += is_geometry ? !Trimmed(CPLGetXMLValue(node, "coordinates", "")).empty()
                         : CountGeometries(node->psChild);
  }
  return count;
}

// GDAL gives an empty geometry both for a GeoJSON feature that is empty and for one that is faulty.
bool HasCoordinates(const OGRFeature& feature) {
  const std::string_view json = feature.GetNativeData() != nullptr ? feature.GetNativeData() : "";
  constexpr std::string_view kKey = "\"coordinates\"";
  const std::size_t key = json.find(kKey);
  if (key == std::string::npos) return false;
  const std::size_t first = json.find_first_not_of(" :[],\n", key + kKey.size());
  return first != std::string::npos && json[first] != '}' && json[first] != 'n' &&
         json.substr(first, 6) != "\"type\"";
}

// A GPX file's speeds and headings describe a drive in the past, so only its names count.
void AddDetails(const OGRFeature& feature, GisFormat format, Shape& shape) {
  for (const auto& field : feature) {
    if (field.IsUnset() || field.IsNull()) continue;
    if (IsLabelField(field.GetName()) && shape.speed_m_s == 0)
      shape.speed_m_s = SpeedMentioned(field.GetAsString());
    if (format != GisFormat::kGpx) SetDetail(field.GetName(), field.GetAsString(), shape);
  }
}

// The side comes from the feature's labels, from a property such as "inclusion": false, or else
// from its folder.
Side SideOfFeature(const OGRFeature& feature, bool is_polygon, const std::string& source) {
  std::string labels;
  bool named_fence = false;
  for (const auto& field : feature) {
    if (field.IsUnset() || field.IsNull()) continue;
    const std::string value = LowerCase(field.GetAsString());
    const Side flag = SideNamed(field.GetName());
    std::string label = IsLabelField(field.GetName()) ? value : "";
    if (flag != Side::kUnsaid && (value == "1" || value == "true" || value == "yes")) {
      label = field.GetName();
    } else if (LowerCase(field.GetName()) == "inclusion" && (value == "0" || value == "false")) {
      label = "exclusion";
    }
    named_fence |= SideNamed(label) == Side::kInside;
    labels += label + " | ";
  }
  const Side side = is_polygon ? SideOfPolygon(labels, source) : SideMentioned(labels, source);
  if (side == Side::kOutside || (side == Side::kInside && (is_polygon || named_fence))) return side;
  const bool in_keep_out_folder = SideNamed(feature.GetDefnRef()->GetName()) == Side::kOutside;
  return in_keep_out_folder ? Side::kOutside : Side::kUnsaid;
}

std::vector<WrittenPlace> PlacesAlong(const OGRSimpleCurve& line, const std::string& source) {
  std::vector<WrittenPlace> places;
  for (const OGRPoint& point : line) {
    places.push_back({Units::kDegrees, point.getY(), point.getX(),
                      fmt::format("{}, point {}", source, places.size() + 1)});
  }
  return places;
}

void AddShapes(const OGRGeometry& geometry, const OGRFeature& feature, GisFormat format,
               const std::string& source, std::vector<Shape>& shapes) {
  if (geometry.IsEmpty()) return;
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  Shape shape{Shape::Kind::kPoint, source, SideOfFeature(feature, type == wkbPolygon, source)};
  AddDetails(feature, format, shape);
  if (type == wkbPoint) {
    shape.places = {
        {Units::kDegrees, geometry.toPoint()->getY(), geometry.toPoint()->getX(), source}};
    if (shape.side != Side::kUnsaid && feature.GetFieldIndex("radius") >= 0)
      shape.kind = Shape::Kind::kCircle;
  } else if (type == wkbLineString) {
    shape.kind = Shape::Kind::kLine;
    shape.places = PlacesAlong(*geometry.toLineString(), source);
  } else if (type == wkbPolygon) {
    shape.kind = Shape::Kind::kPolygon;
    for (const OGRLinearRing* ring : *geometry.toPolygon()) {
      shape.holes.push_back(PlacesAlong(*ring, source));
    }
    shape.places = shape.holes.front();
    shape.holes.erase(shape.holes.begin());
  } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      AddShapes(*part, feature, format, source, shapes);
    }
    return;
  } else {
    throw InputError(fmt::format("{}: a {} is not read", source, geometry.getGeometryName()));
  }
  shapes.push_back(std::move(shape));
}

// Numbers without a CRS are taken as degrees if they can be.
void ConvertToDegrees(OGRGeometry& geometry, OGRSpatialReference& wgs84,
                      const std::string& source) {
  const OGRSpatialReference* own = geometry.getSpatialReference();
  const char* name = own != nullptr ? own->GetName() : nullptr;
  if (name != nullptr && !LowerCase(name).starts_with("undefined")) {
    if (geometry.transformTo(&wgs84) == OGRERR_NONE) return;
    throw InputError(source + ": it cannot be converted from its CRS to WGS 84");
  }
  OGREnvelope box;
  geometry.getEnvelope(&box);
  if (std::max(-box.MinX, box.MaxX) > 180 || std::max(-box.MinY, box.MaxY) > 90)
    throw InputError(source + ": it has no CRS, and is not in degrees; a shapefile needs its .prj");
}

std::vector<Shape> ShapesOf(GDALDataset& dataset, const std::string& file, GisFormat format) {
  OGRSpatialReference wgs84;
  wgs84.SetWellKnownGeogCS("WGS84");
  wgs84.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  std::vector<Shape> shapes;
  int number = 0;
  for (OGRLayer* layer : dataset.GetLayers()) {
    // These layers repeat the points of the GPX routes and GPX tracks.
    if (format == GisFormat::kGpx && std::string_view(layer->GetName()).ends_with("_points"))
      continue;
    for (const auto& feature : *layer) {
      const int name = feature->GetFieldIndex("name");
      std::string source = fmt::format("{}: feature {}", file, ++number);
      if (name >= 0 && feature->IsFieldSetAndNotNull(name)) {
        source += fmt::format(" '{}'", feature->GetFieldAsString(name));
      }
      const OGRGeometry* stored = feature->GetGeometryRef();
      if (stored == nullptr || stored->IsEmpty()) {
        if (HasCoordinates(*feature)) throw InputError(source + ": its coordinates cannot be read");
        continue;
      }
      const std::unique_ptr<OGRGeometry> geometry(stored->getLinearGeometry());
      if (format >= GisFormat::kGeoJson) ConvertToDegrees(*geometry, wgs84, source);
      AddShapes(*geometry, *feature, format, source, shapes);
    }
  }
  return shapes;
}

std::vector<Shape> ShapesAt(const GisSandbox& sandbox, const std::string& file,
                            const std::string& path, GisFormat format) {
  constexpr std::array kDrivers{"GPX", "LIBKML", "GeoJSON", "ESRI Shapefile", "GPKG"};
  constexpr std::array kNames{"valid GPX", "valid KML", "valid GeoJSON", "a valid shapefile",
                              "a valid GeoPackage"};
  const auto index = static_cast<std::size_t>(format);
  const std::array<const char*, 2> drivers{kDrivers[index], nullptr};
  const std::array<const char*, 2> options{
      format == GisFormat::kGeoJson ? "NATIVE_DATA=YES" : nullptr, nullptr};
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR, drivers.data(), options.data()));
  sandbox.ThrowComplaint(file);
  if (!dataset) throw InputError(fmt::format("{}: it is not {}", file, kNames[index]));
  std::vector<Shape> shapes = ShapesOf(*dataset, file, format);
  sandbox.ThrowComplaint(file);
  return shapes;
}

}  // namespace

std::vector<Shape> ReadGis(const std::string& file, const std::string& text, GisFormat format) {
  const GisSandbox sandbox(text);
  int unread = 0;
  if (format != GisFormat::kGeoJson) {
    // This parser names the line of a fault, which the KML driver does not.
    const CPLXMLTreeCloser tree(CPLParseXMLString(text.c_str()));
    sandbox.ThrowComplaint(file);
    CPLStripXMLNamespace(tree.get(), nullptr, TRUE);
    if (CountElements(tree.get(), "NetworkLink") > 0) {
      throw InputError(file +
                       ": its NetworkLink is not followed; save the places in the file itself");
    }
    unread = CountGeometries(tree.get());
  }
  std::vector<Shape> shapes = ShapesAt(sandbox, file, GisSandbox::kPath, format);
  for (const Shape& shape : shapes) unread -= 1 + static_cast<int>(shape.holes.size());
  if (unread > 0) {
    throw InputError(file +
                     ": one of its points, lines or polygons cannot be read; check their "
                     "coordinates, and give each a Placemark");
  }
  return shapes;
}

std::vector<Shape> ReadGisFile(const std::string& file, const std::string& path, GisFormat format) {
  return ShapesAt(GisSandbox(""), file, path, format);
}

}  // namespace screeway
