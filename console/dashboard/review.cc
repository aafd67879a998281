#include "console/dashboard/review.h"

#include "common/bus/steady_time.h"
#include "common/conversions.h"
#include "common/grid/cell_patch.h"
#include "common/io/limits.h"
#include "common/io/log.h"
#include "common/io/recording.h"
#include "planner/map/map_placement.h"
#include "planner/store/map_file.h"

namespace screeway {
namespace {

constexpr double kBookmarkPeriodSeconds = 3;
constexpr double kReadingTurnSeconds = 0.25;
// When the daemons run anew, a scan is kept only as a picture, and no more often than a page polls.
constexpr double kPicturePeriodSeconds = 0.19;

}  // namespace

Review::Review(const Config& config, std::unique_ptr<mcap::Reader> reader)
    : config_(config),
      reader_(std::move(reader)),
      latest_(config),
      chronicle_(config),
      cells_(config.perception().cell_size_m()),
      shown_{kInfinity, 0, 0, latest_} {}

Review::Review(const Config& config, const std::filesystem::path& recording)
    : Review(config, std::make_unique<mcap::Reader>(recording)) {
  const std::optional<RecordingHead> head = ReadRecordingHead(recording);
  if (head && !head->map.empty())
    start_map_ = LoadMapFile(TemporaryFolder().Write("map.pb", head->map));
}

Review::Review(const Config& config) : Review(config, std::unique_ptr<mcap::Reader>()) {
  folder_.emplace();
  writer_ = std::make_unique<mcap::Writer>(folder_->Path("replay.mcap"), mcap::Header());
  const auto add_channel = [this](std::string_view topic) {
    const auto id = static_cast<std::uint16_t>(channels_.size() + 1);
    channels_[topic] = id;
    writer_->Write(mcap::Channel{id, 0, std::string(topic), "protobuf"});
  };
  for (const TopicInfo& topic : topics::kAll) add_channel(topic.name);
  add_channel(Moment::kPictureTopic);
  writer_->Flush();
  reader_ = std::make_unique<mcap::Reader>(folder_->Path("replay.mcap"));
  while (reader_->channels().size() < channels_.size() && reader_->NextRecord()) {
  }
}

bool Review::ReadSome() {
  const std::lock_guard lock(mutex_);
  for (const double end_s = SteadyTime() + kReadingTurnSeconds; SteadyTime() < end_s;) {
    const std::uint64_t chunk_before = reader_->offset();
    const std::optional<mcap::Message> message = reader_->NextMessage();
    if (!message) return false;
    const double time_s = std::max(LogSeconds(message->log_time), latest_s_);
    if (reader_->offset() != chunk_before && IsBookmarkDue(time_s))
      AddBookmark(time_s, reader_->offset());
    Note(time_s, reader_->channels().at(message->channel_id).topic, message->data);
  }
  return true;
}

void Review::Take(double now_s, std::string_view topic, std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  if (topic != topics::kScan.name) return Store(now_s, topic, bytes);
  if (now_s < pictured_s_ + kPicturePeriodSeconds) return;
  Moment with_scan = latest_;
  with_scan.ForgetScans();
  with_scan.TakeLogged(now_s, topic, bytes);
  const RangePicture picture = with_scan.Picture();
  if (picture.width() == 0) return;
  pictured_s_ = now_s;
  Store(now_s, Moment::kPictureTopic, picture.SerializeAsString());
}

void Review::Store(double time_s, std::string_view topic, std::string_view bytes) {
  if (!writer_) return;
  time_s = std::max(time_s, latest_s_);
  try {
    if (IsBookmarkDue(time_s)) {
      Flush();
      AddBookmark(time_s, writer_->bytes_written());
    }
    const std::uint64_t log_time = std::llround(time_s * 1e6) * 1000;
    writer_->Write(mcap::Message{channels_.at(topic), 0, log_time, log_time, {bytes}});
    Note(LogSeconds(log_time), topic, bytes);
  } catch (const std::system_error& error) {
    LogWarning(fmt::format("{}; the dashboard shows the replay only up to {:.1f} s", error.what(),
                           time_s));
    writer_.reset();
  }
}

void Review::Flush() {
  writer_->Flush();
  flushed_ = messages_;
  flushed_s_ = latest_s_;
}

bool Review::IsBookmarkDue(double time_s) const {
  return bookmarks_.empty() || time_s >= bookmarks_.back().time_s + kBookmarkPeriodSeconds;
}

void Review::AddBookmark(double time_s, std::uint64_t offset) {
  bookmarks_.push_back({time_s, offset, messages_, latest_});
  bookmarks_.back().moment.ForgetRecent();
}

void Review::Note(double time_s, std::string_view topic, std::string_view bytes) {
  ++messages_;
  latest_s_ = time_s;
  latest_.TakeLogged(time_s, topic, bytes);
  chronicle_.Take(time_s, topic, bytes);
  if (topic != topics::kCells.name) return;
  if (start_map_) PlaceStartMap(latest_.State(time_s));
  if (CellBatch batch; ParseWithinLimits(bytes, batch)) cells_.Add(time_s, batch);
}

void Review::PlaceStartMap(const DashboardState& state) {
  const SavedMap map = *std::exchange(start_map_, std::nullopt);
  const std::optional<Frame> frame =
      map.has_origin() && state.vehicle().has_origin()
          ? FrameOf(map.origin(), state.vehicle().origin(), ToPose2(state.pose()).position)
          : Frame(Pose2());
  if (!frame) return;
  const Lattice theirs(map.cell_size_m());
  for (const CellPatch& patch : map.patches()) {
    ForEachSeenCell(patch, [&](Cell cell, Terrain terrain) {
      cells_.Set(0, cells_.lattice().CellAt(frame->ToWorld(theirs.Centre(cell))), terrain);
    });
  }
}

const Moment& Review::At(double time_s) {
  if (bookmarks_.empty()) return latest_;
  const auto later =
      std::ranges::upper_bound(bookmarks_, time_s - Moment::kRecentSeconds, {}, &Bookmark::time_s);
  const Bookmark& from = later == bookmarks_.begin() ? *later : *std::prev(later);
  if (time_s < shown_.time_s || shown_.messages < from.messages) {
    shown_ = from;
    next_.reset();
    reader_->SeekTo(from.offset);
  }
  shown_.time_s = time_s;
  if (writer_ && shown_.messages < messages_ && flushed_s_ <= time_s) Flush();
  for (; shown_.messages < (folder_ ? flushed_ : messages_); ++shown_.messages, next_.reset()) {
    if (!next_) next_ = reader_->NextMessage();
    if (!next_ || LogSeconds(next_->log_time) > time_s) break;
    shown_.moment.TakeLogged(LogSeconds(next_->log_time),
                             reader_->channels().at(next_->channel_id).topic, next_->data);
  }
  return shown_.moment;
}

DashboardState Review::State(double time_s, const std::optional<DashboardState::Track>& known) {
  const std::lock_guard lock(mutex_);
  DashboardState state = At(time_s).State(time_s, time_s);
  if (known) chronicle_.AddTo(state, *known, time_s);
  return state;
}

RangePicture Review::Picture(double time_s) {
  std::unique_lock lock(mutex_);
  const Moment moment = At(time_s);
  lock.unlock();
  return moment.Picture(time_s);
}

Raster Review::Cells(double time_s, Vec2 south_west, Vec2 north_east) {
  const std::lock_guard lock(mutex_);
  return cells_.Draw(time_s,
                     {cells_.lattice().CellAt(south_west), cells_.lattice().CellAt(north_east)});
}

Events Review::EventsFrom(std::uint32_t first) {
  const std::lock_guard lock(mutex_);
  return chronicle_.EventsFrom(first);
}

}  // namespace screeway
