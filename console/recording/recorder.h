#pragma once

#include <filesystem>
#include <map>
#include <memory>

#include "common/event_loop.h"
#include "common/mcap/writer.h"
#include "console/recording/size_budget.h"

namespace google::protobuf {
class Descriptor;
}

namespace screeway {

class Config;
class FoxgloveViews;

// Writes every topic to an MCAP file. When its budget is used up or the disk fails, it says so and
// stops; the run goes on.
class Recorder : public Node {
 public:
  static constexpr double kFlushSeconds = 0.4;

  // `prior_map` may be empty. Throws InputError if the file exists or cannot be made.
  Recorder(EventLoop& loop, const Config& config, const std::filesystem::path& file,
           const std::filesystem::path& prior_map);
  ~Recorder() override;

  // The recorder flushes by the loop's clock. Call Flush by the wall clock too, in case the loop's
  // clock stops.
  void Flush();
  void Finish() override;
  // Why the recording ended early; empty otherwise.
  const std::string& trouble() const { return trouble_; }

 private:
  struct Channel {
    std::uint16_t id;
    std::uint32_t messages = 0;
  };

  void Record(std::string_view topic, const google::protobuf::Descriptor& type,
              std::string_view bytes);
  // Ends the recording unless the budget lets it grow by `bytes`.
  bool MakeRoom(std::size_t bytes);
  void WhileWritable(const std::function<void()>& write);

  EventLoop& loop_;
  SizeBudget budget_;
  std::unique_ptr<mcap::Writer> writer_;  // Null once the recording has ended.
  std::string trouble_;
  std::map<std::string_view, Channel> channels_;
  std::unique_ptr<FoxgloveViews> views_;
};

}  // namespace screeway
