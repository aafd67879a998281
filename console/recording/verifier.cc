#include "console/recording/verifier.h"

#include <fmt/format.h>
#include <google/protobuf/util/message_differencer.h>

#include <deque>

#include "common/bus/journalled_loop.h"
#include "common/bus/signals.h"
#include "common/io/limits.h"
#include "common/mcap/reader.h"
#include "console/message_types.h"
#include "console/nodes.h"
#include "console/recording/scripted_loop.h"
#include "planner/store/map_store.h"

namespace screeway {
namespace {

using Kind = NodeVerdict::Kind;

// How much of the recording is kept in memory. A journal is recorded after the messages that it
// names, by as much as its node lagged.
constexpr std::size_t kRememberedBytes = 256 << 20;
constexpr std::size_t kBytesPerEntry = 200;
constexpr std::size_t kLongestExplanation = 300;

// The latest messages of the recording, by their digests.
class RecentMessages {
 public:
  void Add(std::string_view topic, std::string_view bytes) {
    const Key& key = order_.emplace_back(std::string(topic), DigestOf(topic, bytes).hash());
    Entry& entry = entries_[key];
    if (entry.copies++ == 0) entry.bytes = bytes;
    size_ += bytes.size() + kBytesPerEntry;
    for (; size_ > kRememberedBytes; order_.pop_front()) {
      const auto oldest = entries_.find(order_.front());
      size_ -= oldest->second.bytes.size() + kBytesPerEntry;
      if (--oldest->second.copies == 0) entries_.erase(oldest);
    }
  }

  const std::string* Find(const Digest& digest) const {
    const auto found = entries_.find({digest.topic(), digest.hash()});
    return found == entries_.end() ? nullptr : &found->second.bytes;
  }

 private:
  using Key = std::pair<std::string, std::uint64_t>;
  struct Entry {
    std::string bytes;
    int copies = 0;
  };

  std::map<Key, Entry> entries_;
  std::deque<Key> order_;
  std::size_t size_ = 0;
};

// The first field that differs.
std::string Explain(const TopicInfo& topic, const std::string* recorded, const std::string& now) {
  const auto old_message = NewMessageFor(topic);
  const auto new_message = NewMessageFor(topic);
  if (recorded == nullptr || !old_message->ParseFromString(*recorded) ||
      !new_message->ParseFromString(now)) {
    return "the recorded one was lost";
  }
  std::string report;
  {
    // The differencer fills the report only when it is destroyed.
    google::protobuf::util::MessageDifferencer differencer;
    differencer.ReportDifferencesToString(&report);
    differencer.Compare(*old_message, *new_message);
  }
  return report.substr(0, std::min(report.find('\n'), kLongestExplanation));
}

std::string FindDifference(const Step& step, const ScriptedLoop::Effects& now,
                           const RecentMessages& recorded) {
  if (!std::ranges::equal(step.periods_s(), now.periods_s)) {
    return fmt::format("its timers' periods were {} s, and are {} s",
                       fmt::join(step.periods_s(), ", "), fmt::join(now.periods_s, ", "));
  }
  for (int k = 0; k < step.outputs_size(); ++k) {
    const Digest& was = step.outputs(k);
    if (k == std::ssize(now.outputs) || now.outputs[k].first.name != was.topic()) {
      return fmt::format("its '{}' is not sent", was.topic());
    }
    const auto& [topic, bytes] = now.outputs[k];
    if (DigestOf(topic.name, bytes).hash() != was.hash()) {
      return fmt::format("its '{}' is another ({})", topic.name,
                         Explain(topic, recorded.Find(was), bytes));
    }
  }
  if (std::ssize(now.outputs) == step.outputs_size()) return "";
  return fmt::format("it sends a '{}' that it did not",
                     now.outputs[step.outputs_size()].first.name);
}

// One node, run again.
class Rerun {
 public:
  explicit Rerun(NodeKind kind) : kind_(std::move(kind)) { verdict_.node = kind_.daemon; }

  void Follow(const Journal& journal, const RecentMessages& recorded) {
    if (verdict_.kind != Kind::kSame) return;
    if (journal.first_step() == 0) {
      if (node_ && kind_.daemon == "screeway-planner") {
        return End(Kind::kUnverifiable, "it was restarted from a map that is not recorded");
      }
      node_.reset();
      loop_ = std::make_unique<ScriptedLoop>();
      node_ = kind_.make(*loop_);
    } else if (journal.first_step() != next_step_) {
      return End(Kind::kUnverifiable, node_ ? "the recorder lost part of its journal"
                                            : "it started before the recorder");
    }
    next_step_ = journal.first_step() + journal.steps_size();
    for (const Step& step : journal.steps()) {
      verdict_.time_s = step.time_s();
      const std::string* input = recorded.Find(step.input());
      if (step.has_input() && input == nullptr) {
        return End(Kind::kUnverifiable,
                   fmt::format("the recorder lost a '{}'", step.input().topic()));
      }
      loop_->Take(step, input != nullptr ? *input : std::string_view());
      const std::string difference = FindDifference(step, loop_->TakeEffects(), recorded);
      if (!difference.empty()) return End(Kind::kDiffers, difference);
      ++verdict_.steps;
      verdict_.outputs += step.outputs_size();
    }
  }

  const NodeVerdict& verdict() const { return verdict_; }

  void EndIfUnheard() {
    if (!node_ && verdict_.kind == Kind::kSame)
      End(Kind::kUnverifiable, "the recording has no journal of it");
  }

 private:
  void End(Kind kind, std::string detail) {
    verdict_.kind = kind;
    verdict_.detail = std::move(detail);
  }

  NodeKind kind_;
  std::unique_ptr<ScriptedLoop> loop_;
  std::unique_ptr<Node> node_;
  std::uint64_t next_step_ = 0;
  NodeVerdict verdict_;
};

}  // namespace

std::vector<NodeVerdict> Verify(const std::filesystem::path& recording, const Config& config,
                                const std::filesystem::path& prior_map) {
  std::vector<Rerun> reruns;
  for (NodeKind& kind : NodesOf(config, {prior_map, {}})) reruns.emplace_back(std::move(kind));
  RecentMessages recorded;
  mcap::Reader reader(recording);
  while (const std::optional<mcap::Message> message = reader.NextMessage()) {
    if (StopRequested()) throw std::runtime_error("it was interrupted");
    const std::string& topic = reader.channels().at(message->channel_id).topic;
    Journal journal;
    if (topic != topics::kJournal.name) {
      recorded.Add(topic, message->data);
    } else if (journal.ParseFromArray(message->data.data(),
                                      static_cast<int>(message->data.size())) &&
               FindBrokenLimit(journal).empty()) {
      for (Rerun& rerun : reruns) {
        if (rerun.verdict().node == journal.node()) rerun.Follow(journal, recorded);
      }
    }
  }
  std::vector<NodeVerdict> verdicts;
  for (Rerun& rerun : reruns) {
    rerun.EndIfUnheard();
    verdicts.push_back(rerun.verdict());
  }
  return verdicts;
}

}  // namespace screeway
