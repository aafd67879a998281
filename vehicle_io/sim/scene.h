#pragma once

#include <Eigen/Core>
#include <memory>
#include <span>
#include <vector>

#include "proto/world.pb.h"
#include "vehicle_io/sim/terrain.h"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace screeway {

struct Ray {
  Eigen::Vector3f origin;
  Eigen::Vector3f direction;  // Of unit length.
};

// The world as rays meet it.
class Scene {
 public:
  Scene(const World& world, const HeightField& ground);

  // Takes away the solids whose time is up.
  void SetTime(double time_s);
  // Replaces the movers of the last call.
  void SetMovers(std::span<const World::Solid> movers, const HeightField& ground);

  // Writes the range of each ray's echo, or 0 where there is none: sky, water or too far.
  // The rays are an image, column after column.
  void Cast(std::span<const Ray> rays, int rows, float max_range, std::span<float> ranges) const;

 private:
  using SceneHandle = std::shared_ptr<RTCSceneTy>;
  struct Vanishing {
    double until_s;
    unsigned geometry;
  };

  SceneHandle NewScene() const;

  std::shared_ptr<RTCDeviceTy> device_;
  SceneHandle lasting_;
  // The movers and the vanishing solids. They are kept apart from the terrain, whose bounding
  // volume hierarchy is too slow to rebuild while driving.
  SceneHandle passing_;
  std::vector<Vanishing> vanishing_;
  std::vector<unsigned> movers_;
  std::vector<World::Pond> ponds_;
  unsigned terrain_geometry_ = 0;
};

}  // namespace screeway
