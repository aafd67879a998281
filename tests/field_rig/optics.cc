// Casts rays through a world of triangles, grass, dust and people.
#include <embree3/rtcore.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <random>

namespace {

struct Optics {
  RTCDevice device;
  RTCScene scene;
  const float *ground, *grass_height, *grass_density;  // Rasters; the caller keeps them.
  int rows, columns;
  float cell, tallest_grass;
  std::mt19937 random;
};

struct Ray {
  float x, y, z, dx, dy, dz;
};
struct Person {
  float x, y, foot, head, radius;
};
struct Cloud {
  float x, y, z, radius, density;
};

float Solid(const Optics& optics, const Ray& ray, float reach) {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  RTCRayHit query{{ray.x, ray.y, ray.z, 0, ray.dx, ray.dy, ray.dz, 0, reach, ~0U, 0, 0}, {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  rtcIntersect1(optics.scene, &context, &query);
  return query.ray.tfar;
}

float Meet(const Person& person, const Ray& ray, float reach) {
  const float x = person.x - ray.x, y = person.y - ray.y;
  const float level = ray.dx * ray.dx + ray.dy * ray.dy, along = x * ray.dx + y * ray.dy;
  const float inside = along * along - level * (x * x + y * y - person.radius * person.radius);
  if (inside < 0 || along < 0) return reach;
  for (const float range : {(along - std::sqrt(inside)) / level, along / level}) {
    const float z = ray.z + range * ray.dz;
    if (range > 0 && z > person.foot && z < person.head) return std::min(range, reach);
  }
  return reach;
}

// Beer-Lambert: the ray ends when it has crossed `depth` of optical depth.
float Meet(const Cloud& cloud, const Ray& ray, float reach, float depth) {
  const float x = cloud.x - ray.x, y = cloud.y - ray.y, z = cloud.z - ray.z;
  const float along = x * ray.dx + y * ray.dy + z * ray.dz;
  const float inside = along * along - (x * x + y * y + z * z) + cloud.radius * cloud.radius;
  if (inside < 0) return reach;
  const float range = std::max(along - std::sqrt(inside), 0.0F) + depth / cloud.density;
  return range < along + std::sqrt(inside) ? std::min(range, reach) : reach;
}

// Beer-Lambert extinction in grass, which thins out evenly from its roots to its tips.
float Grass(const Optics& optics, const Ray& ray, float reach, float depth) {
  const float step = optics.cell / 4;
  for (float range = 0; range < reach;) {
    const float u =
        std::clamp((ray.x + range * ray.dx) / optics.cell - 0.5F, 0.0F, optics.columns - 1.001F);
    const float v =
        std::clamp((ray.y + range * ray.dy) / optics.cell - 0.5F, 0.0F, optics.rows - 1.001F);
    const int at = int(v) * optics.columns + int(u);
    const float *south = optics.ground + at, *north = south + optics.columns;
    const float east = u - int(u);
    const float ground = std::lerp(std::lerp(south[0], south[1], east),
                                   std::lerp(north[0], north[1], east), v - int(v));
    const float above = ray.z + range * ray.dz - ground;
    if (above > optics.tallest_grass) {
      range += std::max(step, (above - optics.tallest_grass) / (0.35F + std::max(-ray.dz, -0.25F)));
      continue;
    }
    if (above < optics.grass_height[at]) {
      const float density =
          optics.grass_density[at] * (1 - std::max(above, 0.0F) / optics.grass_height[at]);
      if (density * step > depth) return std::min(range + depth / density, reach);
      depth -= density * step;
    }
    range += step;
  }
  return reach;
}

}  // namespace

extern "C" {

Optics* optics_open(const float* vertices, int vertex_count, const int* triangles,
                    int triangle_count, const float* ground, const float* grass_height,
                    const float* grass_density, int rows, int columns, double cell, int seed) {
  RTCDevice device = rtcNewDevice("threads=1");
  RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  std::memcpy(
      rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 12, vertex_count),
      vertices, 12UL * vertex_count);
  std::memcpy(
      rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 12, triangle_count),
      triangles, 12UL * triangle_count);
  rtcCommitGeometry(mesh);
  RTCScene scene = rtcNewScene(device);
  rtcAttachGeometry(scene, mesh);
  rtcReleaseGeometry(mesh);
  rtcCommitScene(scene);
  const float tallest = *std::max_element(grass_height, grass_height + rows * columns);
  return new Optics{device, scene,   ground,      grass_height, grass_density,
                    rows,   columns, float(cell), tallest,      std::mt19937(seed)};
}

void optics_close(Optics* optics) {
  rtcReleaseScene(optics->scene);
  rtcReleaseDevice(optics->device);
  delete optics;
}

// Writes each ray's range to `ranges`, or 0 if the ray has no echo.
void optics_cast(Optics* optics, const Ray* rays, int count, double max_range, const Person* people,
                 int people_count, const Cloud* clouds, int cloud_count, float* ranges) {
  std::exponential_distribution<float> depth;
  for (int k = 0; k < count; ++k) {
    float range = Solid(*optics, rays[k], float(max_range));
    for (int p = 0; p < people_count; ++p) range = Meet(people[p], rays[k], range);
    for (int c = 0; c < cloud_count; ++c)
      range = Meet(clouds[c], rays[k], range, depth(optics->random));
    if (optics->tallest_grass > 0) range = Grass(*optics, rays[k], range, depth(optics->random));
    ranges[k] = range < float(max_range) ? range : 0;
  }
}
}
