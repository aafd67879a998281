// rosbag2's SQLite storage, which was its default before ROS 2 Iron.
#include <sqlite3.h>

#include "common/input_error.h"
#include "common/io/log.h"
#include "vehicle_io/clouds/bag_file.h"

namespace screeway {
namespace {

// Messages are read in the order of writing, which needs no index: a recording that was killed has
// none. CROSS JOIN keeps the messages as the outer loop.
constexpr const char* kQuery =
    "SELECT name, type, serialization_format, timestamp, data FROM messages "
    "CROSS JOIN topics ON topics.id = topic_id WHERE ?1 = '' OR name = ?1 ORDER BY messages.id";

// Without `immutable`, SQLite wants to write beside the file. With it, a write-ahead log that a
// killed recorder left would be ignored.
std::string UriOf(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const unsigned char letter : absolute(file).string()) uri += fmt::format("%{:02X}", letter);
  std::error_code error;
  return std::filesystem::exists(file.string() + "-wal", error) ? uri : uri + "?immutable=1";
}

class SqliteBag : public BagFile {
 public:
  SqliteBag(const std::filesystem::path& file, const std::string& topic) : file_(file) {
    sqlite3* database = nullptr;
    int result = sqlite3_open_v2(UriOf(file).c_str(), &database,
                                 SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(database);
    sqlite3_stmt* query = nullptr;
    if (result == SQLITE_OK) {
      // A database view could compute for ever. With a writable schema, a file that was cut short
      // opens.
      sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
      sqlite3_db_config(database, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
      result = sqlite3_prepare_v2(database, kQuery, -1, &query, nullptr);
    }
    query_.reset(query);
    if (result != SQLITE_OK)
      throw InputError(fmt::format("it is no rosbag2 database ({})", sqlite3_errmsg(database)));
    sqlite3_bind_text(query, 1, sqlite3_mprintf("%s", topic.c_str()), -1, sqlite3_free);
  }

  std::optional<BagRecord> Next() override {
    const int result = query_ ? sqlite3_step(query_.get()) : SQLITE_DONE;
    if (result == SQLITE_ROW) {
      return BagRecord{std::string(Column(0)), std::string(Column(1)),
                       static_cast<double>(sqlite3_column_int64(query_.get(), 3)) / 1e9,
                       Column(2) == "cdr" ? std::optional(RosEncoding::kCdr) : std::nullopt,
                       Column(4)};
    }
    if (result != SQLITE_DONE) {
      LogWarning(fmt::format("{}: {}; it is read up to there", file_.string(),
                             sqlite3_errmsg(database_.get())));
    }
    query_.reset();
    return std::nullopt;
  }

 private:
  std::string_view Column(int index) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(query_.get(), index));
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(query_.get(), index))};
  }

  std::filesystem::path file_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> query_{nullptr, sqlite3_finalize};
};

}  // namespace

std::unique_ptr<BagFile> OpenSqliteBag(const std::filesystem::path& file,
                                       const std::string& topic) {
  return std::make_unique<SqliteBag>(file, topic);
}

}  // namespace screeway
