#include "console/run/run_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/log.h"
#include "common/io/recording.h"
#include "planner/store/map_file.h"
#include "proto/config.pb.h"
#include "proto/viewing.pb.h"

namespace screeway {
namespace {

constexpr int kSummaryVersion = 1;
constexpr int kEventsVersion = 1;
constexpr auto kOutputs =
    std::to_array({"trajectory.csv", "summary.json", "map.png", "map.pb", "uncovered.geojson"});
// Users may have files of their own under these names, so a run's files begin with a mark.
constexpr auto kMarkedOutputs =
    std::to_array({"command.txt", "config.yaml", "log.txt", "events.jsonl"});
constexpr std::string_view kMark = "# Written by Screeway";
constexpr std::string_view kEventsMark = R"({"time_s":0.0,"kind":"start")";
// Where an earlier run's outputs wait until this run is known to go ahead.
constexpr const char* kEarlier = ".earlier";

bool IsUsersOwn(const std::filesystem::path& file) {
  if (std::error_code ignored; !exists(symlink_status(file, ignored))) return false;
  std::string line;
  if (std::error_code ignored; is_regular_file(symlink_status(file, ignored))) {
    line.resize(kEventsMark.size());
    std::ifstream(file).read(line.data(), std::ssize(line));
  }
  return !line.starts_with(kMark) && !line.starts_with(kEventsMark);
}

// This process's command line, quoted for a shell.
std::string CommandLine() {
  std::ifstream words("/proc/self/cmdline");
  std::string line;
  for (std::string word; std::getline(words, word, '\0');) {
    const bool is_plain = !word.empty() && std::ranges::all_of(word, [](unsigned char letter) {
      return std::isalnum(letter) != 0 ||
             std::string_view("+,-./:=@_").find(static_cast<char>(letter)) !=
                 std::string_view::npos;
    });
    for (std::size_t at = 0; (at = word.find('\'', at)) != std::string::npos; at += 4)
      word.replace(at, 1, R"('\'')");
    line += fmt::format("{0}{1}{2}{1}", line.empty() ? "" : " ", is_plain ? "" : "'", word);
  }
  return line;
}

double ToThousandths(double value) { return std::round(value * 1000) / 1000; }

}  // namespace

RunFolder::RunFolder(std::filesystem::path folder, const std::filesystem::path& input_map,
                     const std::filesystem::path& config_file,
                     const std::vector<std::filesystem::path>& other_inputs)
    : folder_(std::move(folder)) {
  const auto refusal = [this](std::string_view why) {
    if (lock_ >= 0) close(lock_);
    return InputError(fmt::format("--out {}: {}", folder_.string(), why));
  };
  std::error_code error;
  const auto spare = [&](const std::filesystem::path& input, const std::string& output) {
    if (!equivalent(folder_ / output, input, error) &&
        !equivalent(folder_ / (output + ".part"), input, error)) {
      return;
    }
    throw refusal(fmt::format("the run's {} would replace its input {}; choose another folder",
                              output, input.string()));
  };
  outputs_.assign(kOutputs.begin(), kOutputs.end());
  for (const std::string name : kMarkedOutputs) {
    const bool is_input = equivalent(folder_ / name, config_file, error);
    outputs_.push_back(names_[name] =
                           is_input || IsUsersOwn(folder_ / name) ? "screeway-" + name : name);
  }
  for (const std::string& output : outputs_) {
    for (const std::filesystem::path& input : other_inputs) spare(input, output);
    if (output != "map.pb") spare(input_map, output);
  }
  std::filesystem::create_directories(folder_, error);
  if (error) throw refusal(error.message());
  lock_ = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock_ < 0) throw refusal("it cannot be opened");
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw refusal("another run is using it");
  }
  if (access(folder_.c_str(), W_OK) != 0) throw refusal("it cannot be written to");
  earlier_recording_ = KeepRecording();
  if (exists(symlink_status(recording_file(), error)))
    throw refusal("its recording cannot be renamed");
  const bool starts_from_its_map = equivalent(map_file(), input_map, error);
  for (auto output = outputs_.begin(); output != outputs_.end(); ++output) {
    if (!exists(symlink_status(folder_ / *output, error))) continue;
    create_directory(folder_ / kEarlier, error);
    rename(folder_ / *output, folder_ / kEarlier / *output, error);
    if (!error) continue;
    outputs_.erase(output, outputs_.end());  // These are still in their places.
    RestoreEarlierRun();
    throw refusal(error.message());
  }
  // The user's only copy of the map must be in its place, however this run ends.
  if (starts_from_its_map) copy_file(folder_ / kEarlier / "map.pb", map_file(), error);
  if ((starts_from_its_map && error) || !trajectory_.emplace(trajectory_file()).whole()) {
    RestoreEarlierRun();
    throw refusal("it cannot be written to");
  }
}

RunFolder::~RunFolder() {
  if (!goes_ahead_) RestoreEarlierRun();
  close(lock_);
}

void RunFolder::GoAhead() {
  if (std::exchange(goes_ahead_, true)) return;
  std::error_code ignored;
  for (const std::string& output : outputs_) remove(folder_ / kEarlier / output, ignored);
  remove(folder_ / kEarlier, ignored);
}

void RunFolder::RestoreEarlierRun() {
  std::error_code ignored;
  for (const std::string& output : outputs_) {
    remove(folder_ / output, ignored);
    rename(folder_ / kEarlier / output, folder_ / output, ignored);
  }
  remove(folder_ / kEarlier, ignored);
  remove(recording_file(), ignored);
  if (!earlier_recording_.empty()) rename(earlier_recording_, recording_file(), ignored);
}

std::filesystem::path RunFolder::KeepRecording() const {
  std::error_code error;
  for (int number = 1; exists(symlink_status(recording_file(), error)); ++number) {
    std::filesystem::path kept = folder_ / fmt::format("run-{}.mcap", number);
    if (exists(symlink_status(kept, error))) continue;
    rename(recording_file(), kept, error);
    if (error) break;
    fmt::print(stderr, "The earlier recording is kept as {}\n", kept.string());
    return kept;
  }
  return {};
}

void RunFolder::Begin(const Config& config) {
  const std::string head = fmt::format("{} {}", kMark, SCREEWAY_VERSION);
  std::error_code ignored;
  std::string command =
      fmt::format("{}\n# In {}\n", head, std::filesystem::current_path(ignored).string());
  WriteFileAtomically(PathOf("command.txt"), command + CommandLine() + "\n");
  WriteFileAtomically(PathOf("config.yaml"),
                      fmt::format("{}: every value in force. --config takes a copy of it.\n{}",
                                  head, RecordedConfig(config)));
  WriteFileAtomically(log_file(), head + "\n");
  LogToFile(log_file());
  events_.open(PathOf("events.jsonl"));
  events_ << fmt::format(R"({},"version":{}}})", kEventsMark, kEventsVersion) << std::endl;
}

void RunFolder::Add(const Event& event) {
  nlohmann::ordered_json line{
      {"time_s", ToThousandths(event.time_s())}, {"kind", event.kind()}, {"what", event.what()}};
  if (event.has_place())
    line.update(
        {{"x", ToThousandths(event.place().x_m())}, {"y", ToThousandths(event.place().y_m())}});
  line["reason"] = event.reason();
  events_ << line.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) << std::endl;
}

void RunFolder::RecordTrajectory(EventLoop& loop, Vehicle vehicle) {
  if (vehicle != Vehicle::kSimulated)
    loop.Subscribe(topics::kPose, [this](const Pose& pose) { unwritten_ = pose; });
  SubscribeToTrajectory(loop, vehicle, [this](const Pose& pose) {
    trajectory_->Add(pose);
    unwritten_.reset();
  });
}

void RunFolder::EndTrajectory() {
  if (unwritten_) trajectory_->Add(*std::exchange(unwritten_, std::nullopt));
}

void RunFolder::WriteSummary(const Ending& ending, const std::vector<GoalResult>& goals,
                             const std::vector<Stretch>& skipped, const CoverageLog& coverage,
                             const RunStatistics& statistics,
                             const std::vector<std::string>& restarts) const {
  using Json = nlohmann::ordered_json;
  Json summary{{"version", kSummaryVersion},
               {"outcome", NameOf(ending.outcome)},
               {"reason", ending.reason},
               {"distance_m", ToThousandths(statistics.distance())},
               {"time_s", ToThousandths(statistics.seconds())},
               {"goals", Json::array()},
               {"skipped", Json::array()},
               {"faults", Json::array()},
               {"restarts", restarts},
               {"messages", statistics.message_counts()},
               {"latencies_s", Json::object()}};
  for (const GoalResult& result : goals) {
    summary["goals"].push_back({{"x", result.goal.x},
                                {"y", result.goal.y},
                                {"outcome", NameOf(result.ending.outcome)},
                                {"reason", result.ending.reason},
                                {"time_s", ToThousandths(result.time_s)}});
  }
  const auto place = [](const Point& point) {
    return Json{{"x", ToThousandths(point.x_m())}, {"y", ToThousandths(point.y_m())}};
  };
  for (const Stretch& stretch : skipped) {
    summary["skipped"].push_back({{"from", place(stretch.from())},
                                  {"to", place(stretch.to())},
                                  {"length_m", ToThousandths(stretch.length_m())},
                                  {"reason", stretch.reason()},
                                  {"time_s", ToThousandths(stretch.time_s())}});
  }
  if (const std::optional<CoverageLog::Result> result = coverage.Measure()) {
    summary["coverage"] = {{"area_m2", ToThousandths(result->area_m2)},
                           {"uncovered_m2", ToThousandths(result->uncovered_m2)}};
    WriteFileAtomically(folder_ / "uncovered.geojson", result->geojson);
    fmt::print("{:.1f} m2 of {:.0f} m2 were not covered; uncovered.geojson shows where.\n",
               result->uncovered_m2, result->area_m2);
  }
  for (const RunStatistics::Fault& fault : statistics.faults()) {
    summary["faults"].push_back(
        {{"time_s", ToThousandths(fault.time_s)}, {"reason", fault.reason}});
  }
  for (const auto& [name, spread] : statistics.latencies()) {
    summary["latencies_s"][name] = {{"median", spread.Quantile(0.5)},
                                    {"p99", spread.Quantile(0.99)},
                                    {"max", spread.Quantile(1)}};
  }
  WriteFileAtomically(folder_ / "summary.json",
                      summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  if (!trajectory_->whole())
    throw std::runtime_error("trajectory.csv could not be written in full");
}

void RunFolder::WritePicture(const std::vector<Pose>& trajectory, const MapMarks& marks) const {
  if (!exists(map_file())) return;
  WriteFileAtomically(folder_ / "map.png", DrawMap(LoadMapFile(map_file()), trajectory, marks));
}

}  // namespace screeway
