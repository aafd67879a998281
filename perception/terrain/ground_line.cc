#include "perception/terrain/ground_line.h"

#include <optional>
#include <utility>

namespace screeway {
namespace {

using Kind = LineSample::Kind;

// Ground is this uneven, in step heights.
constexpr float kRoughness = 0.3F;
// Runs in cells: the shortest that shows a slope, and one longer than a boulder's or a car's top.
constexpr float kShortRun = 2.5F;
constexpr float kLongRun = 14;
constexpr int kFewestOnARamp = 4;
// Ground is followed up to this many times the steepest drivable slope, for the slope test to
// judge.
constexpr float kBankSlopes = 1.7F;
// The rings of a sparse sensor are at most this share of their distance apart.
constexpr float kRingGapShare = 0.45F;

class Labeller {
 public:
  Labeller(const TerrainRules& rules, std::span<LineSample> samples)
      : rules_(rules),
        roughness_(kRoughness * rules.step),
        steepest_(kBankSlopes * rules.max_slope),
        samples_(samples),
        trend_{0, samples[0].z, samples[0].slope} {}

  void Run() {
    MarkAloft();
    for (std::size_t k = 1; k < samples_.size(); ++k) {
      if (samples_[k].kind != Kind::kAloft) Label(k);
    }
    EndStretch(samples_.size());
  }

 private:
  // One stray echo from under the ground must not lift the ground, so two rays have to pass.
  void MarkAloft() {
    float lowest = INFINITY;
    float second_lowest = INFINITY;
    for (std::size_t k = samples_.size() - 1; k > 0; --k) {
      LineSample& sample = samples_[k];
      if (sample.z > second_lowest * sample.distance + rules_.step) sample.kind = Kind::kAloft;
      const float slope = sample.z / sample.distance;
      second_lowest = std::min(second_lowest, std::max(lowest, slope));
      lowest = std::min(lowest, slope);
    }
  }

  void Label(std::size_t index) {
    LineSample& sample = samples_[index];
    const float above = sample.z - trend_.At(sample.distance);
    if (Keeps(trend_, sample, kBend)) {
      if (std::abs(above) > rules_.step / 2) NoteBreak(sample);
      std::abs(above) > rules_.step / 2 ? Restart(index, trend_.slope) : Advance(index);
    } else if (before_break_ && Keeps(*before_break_, sample, above > 0 ? 2 * kBend : kBend)) {
      Resume(index);
    } else if (const std::optional<float> slope = RunFrom(index, above)) {
      NoteBreak(sample);
      Restart(index, *slope);
    } else {
      sample.kind = above > 0 ? Kind::kRaised : Kind::kSunken;
    }
  }

  bool Keeps(const Trend& trend, const LineSample& sample, float bend) const {
    const float gap = std::max(sample.distance - trend.distance, 0.0F);
    const float above = sample.z - trend.At(sample.distance);
    // The lowest beam may end on a boulder, with no ground in front to measure the boulder from.
    const float leeway = trend.distance == 0 && above > 0 ? 0 : bend * gap;
    return std::abs(above) <= roughness_ + leeway &&
           sample.z - trend.z <= roughness_ + steepest_ * gap;
  }

  std::optional<float> RunFrom(std::size_t index, float above) const {
    const LineSample& first = samples_[index];
    const std::optional<float> slope = SlopeOver(index, kShortRun * rules_.cell);
    if (!slope || above < 0) return slope;
    const float gap = first.distance - trend_.distance;
    const bool ramp = first.z - *slope * gap <= trend_.z + roughness_ &&
                      first.z - trend_.z <= roughness_ + steepest_ * gap;
    if (ramp) return slope;
    // A rock is followed by a long run of ground too, but stands above that run.
    const std::optional<float> onward = SlopeOver(index, kLongRun * rules_.cell);
    return onward && *onward - *slope < kBend ? slope : std::nullopt;
  }

  // The slope of the samples from `index` on, if they are smooth for `length`.
  std::optional<float> SlopeOver(std::size_t index, float length) const {
    const LineSample& first = samples_[index];
    std::size_t last = index;
    for (std::size_t k = index + 1; samples_[last].distance - first.distance < length; ++k) {
      if (k == samples_.size()) return std::nullopt;
      if (samples_[k].kind == Kind::kAloft) continue;
      const float gap = samples_[k].distance - samples_[last].distance;
      if (gap > std::max(rules_.max_gap, kRingGapShare * first.distance)) return std::nullopt;
      last = k;
    }
    const float run = samples_[last].distance - first.distance;
    const Trend chord{first.distance, first.z, (samples_[last].z - first.z) / run};
    // The sensor sees the ground from well above. It sees a ceiling from below, and the dust along
    // its lowest beam edge on.
    if (std::abs(chord.slope) > steepest_ || chord.At(0) > samples_[0].z / 4) return std::nullopt;
    for (const LineSample& sample : samples_.subspan(index, last - index)) {
      const float off = std::abs(sample.z - chord.At(sample.distance));
      if (sample.kind != Kind::kAloft && off > roughness_ + kBend * length) return std::nullopt;
    }
    return chord.slope;
  }

  void Advance(std::size_t index) {
    LineSample& sample = samples_[index];
    const auto behind = [&](std::size_t k) { return sample.distance - samples_[k].distance; };
    for (std::size_t k = baseline_ + 1; k < index && behind(k) >= 2 * kShortRun * rules_.cell;
         ++k) {
      if (samples_[k].kind == Kind::kGround) baseline_ = k;
    }
    if (behind(baseline_) >= kShortRun * rules_.cell) {
      const float slope = (sample.z - samples_[baseline_].z) / behind(baseline_);
      trend_.slope = std::clamp(slope, -steepest_, steepest_);
    }
    sample.kind = Kind::kGround;
    sample.slope = trend_.slope;
    trend_ = {sample.distance, sample.z, trend_.slope};
  }

  // The floor of a cutting may have breaks of its own, and it is the brink that counts.
  void NoteBreak(const LineSample& at) {
    if (!before_break_ || before_break_->At(at.distance) < trend_.At(at.distance) + rules_.step)
      before_break_ = trend_;
  }

  // The ground goes back to the trend that it had before the last break.
  void Resume(std::size_t index) {
    const Trend old = *before_break_;
    // A few echoes that happened to line up above that trend were dust or plants, and no ramp.
    const std::span<LineSample> stretch = samples_.subspan(stretch_, index - stretch_);
    if (std::ranges::count(stretch, Kind::kGround, &LineSample::kind) < kFewestOnARamp) {
      for (LineSample& sample : stretch) {
        if (sample.kind == Kind::kGround && sample.distance > old.distance &&
            sample.z > old.At(sample.distance) + roughness_)
          sample.kind = Kind::kRaised;
      }
    }
    // Part way up a far wall, the ground is not yet back.
    if (samples_[index].z > old.At(samples_[index].distance) - rules_.step) before_break_.reset();
    Restart(index, old.slope);
    resumed_ = true;
  }

  void Restart(std::size_t index, float slope) {
    EndStretch(index);
    resumed_ = false;
    baseline_ = stretch_ = index;
    trend_.slope = slope;
    Advance(index);
  }

  void EndStretch(std::size_t end) {
    const float needed = (resumed_ ? 2 * kShortRun : kLongRun) * rules_.cell;
    if (trend_.distance - samples_[stretch_].distance < needed) return;
    for (std::size_t k = stretch_; k < end; ++k) samples_[k].firm = true;
  }

  const TerrainRules& rules_;
  float roughness_;
  float steepest_;
  std::span<LineSample> samples_;
  Trend trend_;
  // The ground may go back to this trend, as it does beyond a ditch.
  std::optional<Trend> before_break_;
  bool resumed_ = false;      // This stretch went back to that trend.
  std::size_t stretch_ = 0;   // The first sample since the last break.
  std::size_t baseline_ = 0;  // The trend's slope is measured from this sample.
};

}  // namespace

void LabelGround(const TerrainRules& rules, std::span<LineSample> samples) {
  Labeller(rules, samples).Run();
}

}  // namespace screeway
