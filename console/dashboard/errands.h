#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>

#include "console/dashboard/board.h"

namespace screeway {

// Carries messages from any thread to the bus, and their answers back.
//
// Whatever can move the vehicle has an expiry, which the page counts from the latest vehicle time
// that it received. So a command that was held up on its way here, or that a stop has overtaken,
// does nothing.
class Errands {
 public:
  Errands(EventLoop& loop, const Board& board);

  // Call often, in the event loop's thread.
  void PublishWaiting();

  // Both overloads block until the answer comes or their time is up.
  Reply Ask(Request request);
  std::optional<MapView> Ask(MapViewRequest request);

  void Send(ManualDrive drive);
  // A page that asks for the state shows that an operator is there.
  void SendHeartbeat();
  void Send(const PlaybackRequest& request);

 private:
  void Post(const TopicInfo& topic, const google::protobuf::Message& message);
  // Calls `post` once a `period`, at most `times` times, until the answer to `id` has come.
  bool Await(std::uint64_t id, int times, std::chrono::milliseconds period,
             const std::function<bool()>& post, google::protobuf::Message& answer);

  EventLoop& loop_;
  const Board& board_;
  std::atomic<double> stopped_s_ = 0;
  std::mutex mutex_;
  std::condition_variable answered_;
  std::vector<std::pair<TopicInfo, std::string>> waiting_;
  std::map<std::uint64_t, std::optional<std::string>> answers_;
  std::timed_mutex viewing_;
  std::chrono::steady_clock::time_point next_view_;
};

}  // namespace screeway
