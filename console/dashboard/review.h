#pragma once

#include <mutex>

#include "common/io/temporary_folder.h"
#include "common/mcap/reader.h"
#include "common/mcap/writer.h"
#include "console/dashboard/cell_history.h"
#include "console/dashboard/chronicle.h"
#include "console/dashboard/moment.h"
#include "proto/map.pb.h"

namespace screeway {

// Reconstructs any moment of a replay from the messages up to that moment alone, so a time has one
// state however it is reached. The messages stay in a file, and every few seconds a Moment is kept
// as a bookmark from which to read on. Thread-safe.
class Review {
 public:
  // Reviews a recording, which ReadSome must first read to the end. Throws InputError.
  Review(const Config& config, const std::filesystem::path& recording);
  // Reviews daemons that run anew. Their messages are given to Take and kept in a temporary file.
  explicit Review(const Config& config);

  // Indexes a little more of the recording. Returns false once all of it has been read.
  bool ReadSome();
  void Take(double now_s, std::string_view topic, std::string_view bytes);

  DashboardState State(double time_s, const std::optional<DashboardState::Track>& known);
  RangePicture Picture(double time_s);
  Raster Cells(double time_s, Vec2 south_west, Vec2 north_east);
  Events EventsFrom(std::uint32_t first);

 private:
  struct Bookmark {
    double time_s;
    std::uint64_t offset;    // Of a chunk in the file.
    std::uint64_t messages;  // How many messages precede that chunk.
    Moment moment;           // The state after those messages.
  };

  Review(const Config& config, std::unique_ptr<mcap::Reader> reader);

  void Flush();
  bool IsBookmarkDue(double time_s) const;
  void AddBookmark(double time_s, std::uint64_t offset);
  void Note(double time_s, std::string_view topic, std::string_view bytes);
  void Store(double time_s, std::string_view topic, std::string_view bytes);
  void PlaceStartMap(const DashboardState& state);
  const Moment& At(double time_s);

  const Config& config_;
  std::mutex mutex_;
  std::optional<TemporaryFolder> folder_;
  std::unique_ptr<mcap::Writer> writer_;
  std::map<std::string_view, std::uint16_t> channels_;
  // How many of the messages can be read from the temporary file, and the time of the last.
  std::uint64_t flushed_ = 0;
  double flushed_s_ = 0;
  std::unique_ptr<mcap::Reader> reader_;
  std::optional<SavedMap> start_map_;  // Held until the vehicle's position is known.

  // The state after all the messages so far.
  std::uint64_t messages_ = 0;
  double latest_s_ = 0;
  double pictured_s_ = -kInfinity;
  Moment latest_;
  Chronicle chronicle_;
  CellHistory cells_;
  std::vector<Bookmark> bookmarks_;

  // The moment that was last asked for, and the message that comes after it.
  Bookmark shown_;
  std::optional<mcap::Message> next_;
};

}  // namespace screeway
