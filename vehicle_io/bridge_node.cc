#include "vehicle_io/bridge_node.h"

#include "perception/localization/localizer.h"

namespace screeway {
namespace {

// A set-point that claims to last longer than this was not made by this bridge's clock.
constexpr double kLongestLifeSeconds = 1;

bool HasTrouble(const VehicleState& state) {
  return std::ranges::any_of(state.devices(),
                             [](const DeviceState& device) { return !device.trouble().empty(); });
}

}  // namespace

BridgeNode::BridgeNode(EventLoop& loop, const Config& config, std::unique_ptr<BackEnd> back_end,
                       Sends sends)
    : loop_(loop),
      back_end_(std::move(back_end)),
      replayed_(back_end_->State().replayed()),
      max_lapse_s_(config.safety().max_lapse_s()),
      watch_(config) {
  if (sends == Sends::kPose && !replayed_) localizer_ = std::make_unique<Localizer>(config);
  loop.Subscribe(topics::kSetPoint, [this](const SetPoint& set_point) { Take(set_point); });
  loop.Every(1 / topics::kPose.rate_hz, [this] {
    PublishReadings();
    Actuate();
  });
  loop.Every(1 / topics::kVehicle.rate_hz, [this] { PublishState(); });
}

BridgeNode::~BridgeNode() = default;

void BridgeNode::Finish() {
  set_point_.clear_expiry_s();
  Actuate();
}

void BridgeNode::Take(const SetPoint& set_point) {
  if (set_point.expiry_s() > loop_.Now() + kLongestLifeSeconds) {
    return loop_.Drop(topics::kSetPoint, "its expiry is too far ahead");
  }
  if (set_point.expiry_s() <= loop_.Now()) return;
  const bool lapsed = loop_.Now() > set_point_.expiry_s() + max_lapse_s_ && !replayed_;
  if (lapsed && set_point_.arming() != 0) lapsed_arming_ = set_point_.arming();
  set_point_ = set_point;
  if (lapsed_arming_ != 0 && set_point.arming() == lapsed_arming_) {
    set_point_.clear_speed_m_s();
    set_point_.clear_turn_rate_rad_s();
    set_point_.clear_arming();
  } else if (set_point.arming() != 0) {
    lapsed_arming_ = 0;
  }
  back_end_->NoteArming(set_point_.arming());
  Actuate();
}

void BridgeNode::PublishReadings() {
  Readings readings = back_end_->Read(loop_.Now());
  if (!replayed_) watch_.Filter(loop_.Now(), readings);
  for (const Pose& pose : readings.poses) PublishMotion(pose);
  for (const Scan& scan : readings.scans) loop_.Publish(topics::kScan, scan);
  for (const GnssFix& fix : readings.fixes) loop_.Publish(topics::kFix, fix);
  for (const SimTruth& truth : readings.truths) loop_.Publish(topics::kSimTruth, truth);
  for (const Request& request : readings.requests) loop_.Publish(topics::kRequest, request);
  if (!troubled_ && HasTrouble(State())) PublishState();
}

void BridgeNode::PublishMotion(const Pose& reading) {
  if (!localizer_) return loop_.Publish(replayed_ ? topics::kPose : topics::kOdometry, reading);
  if (const std::optional<Pose> pose = localizer_->Add(reading))
    loop_.Publish(topics::kPose, *pose);
  localizer_->FixFrame();
}

VehicleState BridgeNode::State() const {
  VehicleState state = back_end_->State();
  state.set_time_s(loop_.Now());
  if (!replayed_) watch_.AddTrouble(loop_.Now(), state);
  if (lapsed_arming_ != 0) {
    state.set_ended_arming(lapsed_arming_);
    state.set_ended_because("the controller's set-points did not reach the vehicle");
  }
  return state;
}

void BridgeNode::PublishState() {
  const VehicleState state = State();
  troubled_ = HasTrouble(state);
  loop_.Publish(topics::kVehicle, state);
}

void BridgeNode::Actuate() {
  // The steering is held while braking, since the present arc is the one last found clear.
  SpeedAndArc order{set_point_.speed_m_s(), set_point_.curvature_per_m(),
                    set_point_.turn_rate_rad_s()};
  if (loop_.Now() >= set_point_.expiry_s()) order = {0, order.curvature};
  if (localizer_) localizer_->NoteCommand(loop_.Now(), order.speed);
  back_end_->Actuate(loop_.Now(), order);
}

}  // namespace screeway
