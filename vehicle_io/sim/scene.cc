#include "vehicle_io/sim/scene.h"

#include <embree3/rtcore.h>

#include <array>
#include <cstring>

namespace screeway {
namespace {

using Vertex = std::array<float, 3>;

// The edge heights are carried outward in widening strips, so that the near strips stay precise.
constexpr std::array<double, 5> kSkirts{100, 500, 3000, 20'000, 120'000};
constexpr double kMaxFacet = 1;
constexpr int kMaxFacetsPerSide = 400;
constexpr double kRoundnessError = 0.01;
// A solid that stands on the ground reaches into it, so that no ray slips underneath.
constexpr double kFooting = 0.3;
// Rays go in packets of neighbours, which cross the same boxes.
constexpr int kPacket = 16;
constexpr int kPacketRows = 2;

Vertex VertexAt(Vec2 point, double z) {
  return {static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(z)};
}

// Surfaces made of rectangular nets of vertices.
class Sheets {
 public:
  template <class VertexOf>
  void Add(int columns, int rows, VertexOf vertex_of) {
    grids_.push_back({static_cast<unsigned>(vertices_.size()), static_cast<unsigned>(columns),
                      static_cast<std::uint16_t>(columns), static_cast<std::uint16_t>(rows)});
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) vertices_.push_back(vertex_of(column, row));
    }
  }

  unsigned AttachTo(RTCDevice device, RTCScene scene) const {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_GRID);
    const auto fill = [&](RTCBufferType type, RTCFormat format, const auto& items) {
      std::memcpy(rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof items[0], items.size()),
                  items.data(), items.size() * sizeof items[0]);
    };
    fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, vertices_);
    fill(RTC_BUFFER_TYPE_GRID, RTC_FORMAT_GRID, grids_);
    rtcCommitGeometry(geometry);
    const unsigned id = rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    return id;
  }

 private:
  std::vector<Vertex> vertices_;
  std::vector<RTCGrid> grids_;
};

std::vector<double> StationsAlong(int pixels, double pixel_size) {
  std::vector<double> stations;
  stations.reserve(pixels + 2 * kSkirts.size());
  for (int pixel = 0; pixel < pixels; ++pixel) stations.push_back((pixel + 0.5) * pixel_size);
  for (const double skirt : kSkirts) {
    stations.push_back(-skirt);
    stations.push_back(pixels * pixel_size + skirt);
  }
  std::ranges::sort(stations);
  return stations;
}

Sheets SheetsOf(const HeightField& ground) {
  const std::vector<double> xs = StationsAlong(ground.columns(), ground.pixel_size().x);
  const std::vector<double> ys = StationsAlong(ground.rows(), ground.pixel_size().y);
  constexpr int kFirst = kSkirts.size();
  Sheets sheets;
  sheets.Add(static_cast<int>(xs.size()), static_cast<int>(ys.size()), [&](int column, int row) {
    return VertexAt({xs[column], ys[row]}, ground.Pixel(column - kFirst, row - kFirst));
  });
  return sheets;
}

int StationsIn(double length) {
  return std::min(static_cast<int>(std::ceil(length / kMaxFacet)), kMaxFacetsPerSide) + 1;
}

// A net over the solid's plan gives its top and bottom, and the net's borders give its sides.
Sheets SheetsOf(const World::Solid& solid, const HeightField& ground) {
  const bool round = solid.shape() == World::SHAPE_CYLINDER;
  const int sectors = static_cast<int>(kPi * std::sqrt(solid.radius() / (2 * kRoundnessError))) + 8;
  const int columns = round ? sectors + 1 : StationsIn(solid.length());
  const int rows = StationsIn(round ? solid.radius() : solid.width());
  const Frame frame({{solid.x(), solid.y()}, Radians(solid.yaw_deg())});
  const std::array<double, 2> levels{solid.base() > 0 ? solid.base() : -kFooting,
                                     solid.base() + solid.height()};
  const auto vertex = [&](int column, int row, int level) {
    const double u = column / (columns - 1.0);
    const double v = row / (rows - 1.0);
    const Vec2 point =
        frame.ToWorld(round ? v * solid.radius() * Direction(2 * kPi * u)
                            : Vec2{(u - 0.5) * solid.length(), (v - 0.5) * solid.width()});
    return VertexAt(point, ground.HeightAt(point) + levels.at(level));
  };
  Sheets sheets;
  sheets.Add(columns, rows, [&](int column, int row) { return vertex(column, row, 1); });
  if (solid.base() > 0) {
    sheets.Add(columns, rows, [&](int column, int row) { return vertex(column, row, 0); });
  }
  sheets.Add(columns, 2, [&](int column, int level) { return vertex(column, rows - 1, level); });
  if (round) return sheets;
  sheets.Add(columns, 2, [&](int column, int level) { return vertex(column, 0, level); });
  for (const int column : {0, columns - 1}) {
    sheets.Add(rows, 2, [&](int row, int level) { return vertex(column, row, level); });
  }
  return sheets;
}

void Intersect(RTCScene scene, RTCRayHit16& packet) {
  alignas(64) std::array<int, kPacket> all_valid{};
  all_valid.fill(-1);
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect16(all_valid.data(), scene, &context, &packet);
}

void PutInLane(const Ray& ray, float max_range, int lane, RTCRayHit16& packet) {
  packet.ray.org_x[lane] = ray.origin.x();
  packet.ray.org_y[lane] = ray.origin.y();
  packet.ray.org_z[lane] = ray.origin.z();
  packet.ray.dir_x[lane] = ray.direction.x();
  packet.ray.dir_y[lane] = ray.direction.y();
  packet.ray.dir_z[lane] = ray.direction.z();
  packet.ray.tfar[lane] = max_range;
  packet.ray.mask[lane] = ~0U;
  packet.hit.geomID[lane] = RTC_INVALID_GEOMETRY_ID;
}

bool IsWet(const std::vector<const World::Pond*>& ponds, const Eigen::Vector3f& ground) {
  return std::ranges::any_of(ponds, [&](const World::Pond* pond) {
    const Vec2 offset{ground.x() - pond->x(), ground.y() - pond->y()};
    return Dot(offset, offset) < pond->radius() * pond->radius();
  });
}

}  // namespace

Scene::Scene(const World& world, const HeightField& ground)
    : device_(rtcNewDevice("threads=1,frequency_level=simd512"), rtcReleaseDevice),
      lasting_(NewScene()),
      passing_(NewScene()),
      ponds_(world.water().begin(), world.water().end()),
      terrain_geometry_(SheetsOf(ground).AttachTo(device_.get(), lasting_.get())) {
  for (const World::Solid& solid : world.obstacles()) {
    const SceneHandle& scene = solid.has_until_s() ? passing_ : lasting_;
    const unsigned geometry = SheetsOf(solid, ground).AttachTo(device_.get(), scene.get());
    if (solid.has_until_s()) vanishing_.push_back({solid.until_s(), geometry});
  }
  rtcCommitScene(lasting_.get());
  rtcCommitScene(passing_.get());
  if (rtcGetDeviceError(device_.get()) != RTC_ERROR_NONE) {
    throw std::runtime_error("Embree could not build the world");
  }
}

void Scene::SetTime(double time_s) {
  const auto gone = std::erase_if(vanishing_, [&](const Vanishing& solid) {
    if (time_s >= solid.until_s) rtcDetachGeometry(passing_.get(), solid.geometry);
    return time_s >= solid.until_s;
  });
  if (gone > 0) rtcCommitScene(passing_.get());
}

void Scene::SetMovers(std::span<const World::Solid> movers, const HeightField& ground) {
  if (movers.empty() && movers_.empty()) return;
  for (const unsigned geometry : movers_) rtcDetachGeometry(passing_.get(), geometry);
  movers_.clear();
  for (const World::Solid& mover : movers)
    movers_.push_back(SheetsOf(mover, ground).AttachTo(device_.get(), passing_.get()));
  rtcCommitScene(passing_.get());
}

void Scene::Cast(std::span<const Ray> rays, int rows, float max_range,
                 std::span<float> ranges) const {
  const int columns = static_cast<int>(rays.size()) / rows;
  std::vector<const World::Pond*> ponds;
  RTCRayHit16 packet{};
  for (int column = 0; column < columns; column += kPacket / kPacketRows) {
    const Eigen::Vector3f& sensor = rays[static_cast<std::size_t>(column) * rows].origin;
    ponds.clear();
    for (const World::Pond& pond : ponds_) {
      const double to_centre = Distance({sensor.x(), sensor.y()}, {pond.x(), pond.y()});
      if (to_centre < pond.radius() + 1.1 * max_range) ponds.push_back(&pond);
    }
    for (int row = 0; row < rows; row += kPacketRows) {
      const auto pixel = [&](int lane) {
        return std::min(column + lane / kPacketRows, columns - 1) * rows +
               std::min(row + lane % kPacketRows, rows - 1);
      };
      for (int lane = 0; lane < kPacket; ++lane)
        PutInLane(rays[pixel(lane)], max_range, lane, packet);
      Intersect(lasting_.get(), packet);
      std::array<float, kPacket> to_terrain{};
      for (int lane = 0; lane < kPacket; ++lane) {
        if (packet.hit.geomID[lane] == terrain_geometry_) to_terrain[lane] = packet.ray.tfar[lane];
      }
      if (!vanishing_.empty() || !movers_.empty()) Intersect(passing_.get(), packet);
      for (int lane = 0; lane < kPacket; ++lane) {
        const Ray& ray = rays[pixel(lane)];
        const float range = packet.ray.tfar[lane];
        const bool silent =
            packet.hit.geomID[lane] == RTC_INVALID_GEOMETRY_ID ||
            (range == to_terrain[lane] && IsWet(ponds, ray.origin + range * ray.direction));
        ranges[pixel(lane)] = silent ? 0 : range;
      }
    }
  }
}

Scene::SceneHandle Scene::NewScene() const {
  if (!device_) throw std::runtime_error("Embree does not run on this processor");
  return {rtcNewScene(device_.get()), rtcReleaseScene};
}

}  // namespace screeway
