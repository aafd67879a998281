#pragma once

#include <vector>

#include "perception/scan/sweep.h"

namespace screeway {

// A height near the roof is this uncertain, for each metre of range.
inline constexpr float kRoofDoubt = 0.012F;
// Weeds may stand this many steps high and yet not be called solid.
inline constexpr float kUndergrowthSteps = 2.2F;

enum class PointKind : std::uint8_t {
  kUnknown,  // Above the roof, on top of something, or too far from known ground to tell.
  kGround,
  kBump,      // A little above the ground, but low enough to drive over.
  kRaised,    // Higher than a step, and lower than the roof.
  kJump,      // Raised, by more than a step since the beam below.
  kDoubtful,  // The lowest beam ends well above the vehicle's plane: a hump, or a boulder's top.
};

struct ProfilePoint {
  Vec3 position;
  float distance = 0;  // In plan, from the sensor's foot.
  float lift = 0;      // An anchor on the foot of something may be this far above the ground.
  float height = 0;    // Of a raised point, above the ground.
  int row = -1;
  PointKind kind = PointKind::kUnknown;
  bool overhangs = false;  // A lower beam went farther.
  int joined_to = 0;       // If not 0, the ground back to that point counts as seen.
  bool firm = false;       // Well inside a long run of ground, so no boulder's top.

  float z() const { return position.z(); }
  bool drivable() const { return kind == PointKind::kGround || kind == PointKind::kBump; }
};

// A stretch where rays passed through the place of the ground.
struct Hollow {
  Vec3 from;
  Vec3 to;
  bool doubtful = false;  // It may be only a shadow, so it cannot overrule ground that was seen.
};

// One scanline, from the lowest beam up. The first point is the sensor's foot.
struct Profile {
  std::vector<ProfilePoint> points;
  std::vector<Hollow> hollows;
  bool starts_silent = false;  // Its lowest ray gave no echo.
};

// Follows the ground outward along one column, and measures every echo from it.
//
// The ground is a line through the last ground point, the anchor. An echo above the line is an
// obstacle only if it stands on something too steep to climb; otherwise the line bends to it.
class GroundTracker {
 public:
  explicit GroundTracker(const Config& config);

  // Valid until the next call.
  const Profile& Track(const Sweep& sweep, int column);

 private:
  enum class Ahead { kGentle, kFace, kNothing };
  struct Outlook {
    Ahead ahead;
    float slope;
  };

  // Starts the profile with the column's echoes. Returns whether any ray gave none.
  bool Gather();
  void Judge(int index);
  bool JudgeAfterGap(int index);
  void JudgeAboveLine(int index);
  void JudgeOverhang(ProfilePoint& point) const;
  void Join(int index);
  void Advance(int index);
  void Restart(int index);
  void EndRun();
  Outlook LookAhead(int index) const;
  void FindDitchOrDrop(int index);
  // Whether the face at that point goes on up, well above the anchor.
  bool RisesIntoSolid(int index) const;
  void FindWater(int from_row, const ProfilePoint* next_echo);

  const ProfilePoint& anchor() const { return profile_.points[anchors_.back()]; }
  float AboveLine(const ProfilePoint& point) const;
  bool TooSteep(const ProfilePoint& from, const ProfilePoint& to) const;
  bool LineIsSettled() const;
  float RoofAt(float distance) const;
  // The angle, as a slope, at which a ray comes down on the line, and where it crosses it.
  std::pair<float, Vec3> Crossing(int row) const;

  float step_;
  float ditch_depth_;
  float max_slope_;
  float roof_;
  float max_gap_;
  float hollow_range_;
  // Lengths along the ground are in cells, so that they suit a vehicle of any size.
  float cell_;

  const Sweep* sweep_ = nullptr;
  int column_ = 0;
  Profile profile_;
  std::vector<int> echo_rows_;
  std::vector<int> anchors_;
  std::size_t baseline_ = 0;  // Into anchors_: the slope is measured from no earlier one.
  float slope_ = 0;
  int run_start_ = 0;
  int previous_ = 0;       // The last point that does not overhang.
  bool silence_ = false;   // A ray since that point gave no echo.
  bool blocked_ = false;   // An obstacle stands beyond the anchor.
  float last_steep_ = -1;  // The distance of the last steep rise beyond the anchor.
  float last_face_ = -1;
};

}  // namespace screeway
