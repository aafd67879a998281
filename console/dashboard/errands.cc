#include "console/dashboard/errands.h"

#include <thread>
#include <utility>

#include "common/bus/random_token.h"
#include "common/bus/request_desk.h"

namespace screeway {
namespace {

using std::chrono::milliseconds;

constexpr int kRequestSends = 20;
constexpr std::size_t kBytesPerMillisecond = 2000;
constexpr milliseconds kRequestPeriod{50};
constexpr milliseconds kOrdersPeriod{200};
constexpr milliseconds kViewPatience{500};
// However many pages are open, the planner is asked for its map at most once in this period.
constexpr milliseconds kViewPeriod{250};
constexpr double kHoldLifeSeconds = 0.5;
// A preview moves nothing, and a large one takes the planner seconds.
constexpr double kPreviewLifeSeconds = 60;

}  // namespace

Errands::Errands(EventLoop& loop, const Board& board) : loop_(loop), board_(board) {
  const auto take = [this](const auto& answer) {
    const std::lock_guard lock(mutex_);
    const auto awaited = answers_.find(answer.id());
    if (awaited == answers_.end()) return;
    awaited->second = answer.SerializeAsString();
    answered_.notify_all();
  };
  loop.Subscribe(topics::kReply, take);
  loop.Subscribe(topics::kMapView, take);
  loop.Subscribe(topics::kRequest, [this](const Request& request) {
    if (Stops(request)) stopped_s_ = board_.Now();
  });
}

void Errands::PublishWaiting() {
  const std::lock_guard lock(mutex_);
  for (auto& [topic, bytes] : std::exchange(waiting_, {}))
    loop_.PublishBytes(topic, std::move(bytes));
}

Reply Errands::Ask(Request request) {
  request.set_id(RandomToken());
  request.set_expiry_s(std::min(request.expiry_s(), board_.Now() + kRequestLifeSeconds));
  if (request.has_preview()) request.set_expiry_s(board_.Now() + kPreviewLifeSeconds);
  if (Stops(request)) stopped_s_ = board_.Now();
  Reply reply;
  reply.set_text(request.has_mode() ? "the controller does not answer"
                 : request.vouch()  ? "perception does not answer"
                                    : "the planner does not answer");
  const auto post = [&] {
    if (!Stops(request) && request.expiry_s() <= board_.Now()) {
      reply.set_text("it came too late, and was not passed on");
    } else if (Moves(request.mode()) && request.expiry_s() < stopped_s_ + kRequestLifeSeconds) {
      reply.set_text("the vehicle has been stopped since");
    } else {
      Post(topics::kRequest, request);
      return true;
    }
    return false;
  };
  // A long route must not be sent again before the planner has read it.
  const milliseconds reading(request.ByteSizeLong() / kBytesPerMillisecond);
  Await(request.id(), kRequestSends,
        (request.has_preview() || request.has_orders() ? kOrdersPeriod : kRequestPeriod) + reading,
        post, reply);
  return reply;
}

std::optional<MapView> Errands::Ask(MapViewRequest request) {
  const std::unique_lock turn(viewing_, kViewPatience);
  if (!turn) return std::nullopt;
  std::this_thread::sleep_until(next_view_);
  next_view_ = std::chrono::steady_clock::now() + kViewPeriod;
  request.set_id(RandomToken());
  const auto post = [&] {
    Post(topics::kMapViewRequest, request);
    return true;
  };
  MapView view;
  if (!Await(request.id(), 1, kViewPatience, post, view)) return std::nullopt;
  return view;
}

void Errands::Send(ManualDrive drive) {
  drive.set_expiry_s(std::min(drive.expiry_s(), board_.Now() + kHoldLifeSeconds));
  Post(topics::kManualDrive, drive);
}

void Errands::Send(const PlaybackRequest& request) { Post(topics::kPlaybackRequest, request); }

void Errands::SendHeartbeat() { Post(topics::kHeartbeat, Heartbeat()); }

void Errands::Post(const TopicInfo& topic, const google::protobuf::Message& message) {
  const std::lock_guard lock(mutex_);
  waiting_.emplace_back(topic, message.SerializeAsString());
}

bool Errands::Await(std::uint64_t id, int times, milliseconds period,
                    const std::function<bool()>& post, google::protobuf::Message& answer) {
  std::unique_lock lock(mutex_);
  const std::optional<std::string>& bytes = answers_[id];
  for (int sent = 0; sent < times && !bytes; ++sent) {
    lock.unlock();
    const bool posted = post();
    lock.lock();
    if (!posted) break;
    answered_.wait_for(lock, period, [&] { return bytes.has_value(); });
  }
  const bool answered = bytes && answer.ParseFromString(*bytes);
  answers_.erase(id);
  return answered;
}

}  // namespace screeway
