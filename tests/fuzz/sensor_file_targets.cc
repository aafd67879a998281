// Fuzz targets for clouds, bags and recordings.
#include "common/io/files.h"
#include "common/io/recording.h"
#include "common/mcap/reader.h"
#include "common/mcap/repair.h"
#include "common/mcap/writer.h"
#include "proto/config.pb.h"
#include "tests/fuzz/target.h"
#include "tests/vehicle_io/clouds/bag_fixture.h"
#include "vehicle_io/clouds/bag_source.h"
#include "vehicle_io/clouds/kitti_sequence.h"

namespace screeway {
namespace {

// A bag may claim to span years, and has a pose every 20 ms.
constexpr int kMostEvents = 2000;

void Kitti(std::string_view bytes) {
  std::filesystem::create_directories(ScratchPath("kitti/velodyne"));
  for (const char* name : {"0.bin", "1.bin"})
    ScratchFile(std::string("kitti/velodyne/") + name, std::string(16, '\x41'));
  for (const char* name : {"kitti/times.txt", "kitti/poses.txt", "kitti/calib.txt"}) {
    const std::size_t end = bytes.find('|');
    ScratchFile(name, bytes.substr(0, end));
    bytes.remove_prefix(end == std::string_view::npos ? bytes.size() : end + 1);
  }
  ReadKittiSequence(ScratchPath("kitti"));
}

void Bag(std::string_view bytes) {
  BagSource source(ScratchFile("bag.mcap", bytes));
  for (int events = 0; events < kMostEvents && source.Next(); ++events) {
  }
}

void Mcap(std::string_view bytes) {
  const std::string file = ScratchFile("a.mcap", bytes);
  std::filesystem::remove(ScratchPath("b.mcap"));
  mcap::CopyWhatIsWhole(file, ScratchPath("b.mcap"));
  ReadRecordingHead(file);
}

// The bytes are a ROS type's name, a space, and the message.
void Ros(std::string_view bytes) {
  RosMessage message;
  message.type = bytes.substr(0, bytes.find(' '));
  const bool is_ros1 = message.type.find("/msg/") == std::string::npos;
  DecodeRosMessage(bytes.substr(std::min(message.type.size() + 1, bytes.size())), message,
                   is_ros1 ? RosEncoding::kRos1 : RosEncoding::kCdr);
  if (auto* cloud = std::get_if<RosCloud>(&message.content)) SortByTime(*cloud);
}

std::string Counted(const std::string& bytes) {
  std::string block;
  Append<std::uint32_t>(block, bytes.size());
  return block + bytes;
}

// A ROS 1 bag with one chunk, which holds a connection and an Odometry that stands at its origin.
std::string Ros1Sample() {
  const std::string id = Counted("conn=AAAA");
  std::string odometry =
      std::string(12, '\1') + Counted("odom") + Counted("base_link") + std::string(48, '\0');
  Append(odometry, 1.0);
  const std::string records = Counted(Counted("op=\7") + id + Counted("topic=/odom")) +
                              Counted(Counted("type=nav_msgs/Odometry")) +
                              Counted(Counted("op=\2") + id + Counted("time=AAAAAAAA")) +
                              Counted(odometry + std::string(624, '\0'));
  return "#ROSBAG V2.0\n" +
         Counted(Counted("op=\5") + Counted("compression=none") + Counted("size=AAAA")) +
         Counted(records);
}

}  // namespace

std::vector<FuzzTarget> SensorFileTargets() {
  const std::vector<BagEntry> entries{
      TfEntry("/tf_static", 9, {{"base_link", "lidar", {{1, 0}}, 2}}), FixEntry(10, {40, -80}),
      OdometryEntry("/odom", 10, {"odom", "base_link", {}}),
      CloudEntry("/points", 10.1, "lidar", {{5, 1, 0, 0}, {6, 1, 0, 0.1}}),
      OdometryEntry("/odom", 10.3, {"odom", "base_link", {{1, 0}}})};
  std::vector<std::string> messages;
  messages.reserve(entries.size());
  for (const BagEntry& entry : entries) messages.push_back(entry.type + " " + entry.cdr);
  CdrWriter livox;
  livox.Header(10, "lidar").Put(0.0, 1, 0, 1, 5000, 1.F, 2.F, 3.F, 0);
  messages.push_back("livox_ros_driver2/msg/CustomMsg " + livox.bytes());
  messages.push_back("sensor_msgs/msg/Imu " + entries.back().cdr);
  CdrWriter path;
  path.Header(10, "odom").Put(1);
  path.Header(10, "odom").Put(1.0, 2.0, 0.0, 0.0, 0.0, 0.0, 1.0);
  messages.push_back("nav_msgs/msg/Path " + path.bytes());
  messages.push_back("sensor_msgs/Imu " + std::string(12, '\1') + Counted("imu") +
                     std::string(296, '\0'));
  std::vector<std::string> bags;
  for (const std::string compression : {"", "zstd", "lz4"}) {
    WriteBag(ScratchPath("sample" + compression), entries, compression);
    bags.push_back(ReadFile(ScratchPath("sample" + compression), 1 << 20));
  }
  // The same records outside a chunk, where no checksum guards them.
  std::string bare = bags[0].substr(0, 8);
  mcap::Reader reader(ScratchPath("sample"));
  while (const auto record = reader.NextRecord()) {
    Append(bare, record->opcode);
    Append(bare, std::uint64_t{record->content.size()});
    bare += record->content;
  }
  bags.push_back(bare);
  BeginRecording(ScratchPath("recording"), {"base: hmmwv", "map"})->Close();
  std::vector<std::string> mcaps = bags;
  bags.push_back(Ros1Sample());
  mcaps.push_back(ReadFile(ScratchPath("recording"), 1 << 20));

  const std::string pcd =
      "VERSION .7\nFIELDS x y z i\nSIZE 4 4 4 1\nTYPE F F F U\nCOUNT 1 1 1 1\nWIDTH 1\nHEIGHT "
      "1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 1\nDATA ";
  const std::string ply =
      " 1.0\nelement face 1\nproperty list uchar int a\nelement vertex 1\nproperty float "
      "x\nproperty double y\nproperty short z\nend_header\n";
  const std::string pose = "1 0 0 0 0 1 0 0 0 0 1 0\n";
  using std::string_literals::operator""s;
  return {{"pcd",
           ParsePcd,
           {pcd + "ascii\n1 2 3 4\n", ToPcd({{1, 2, 3, 4, 5, 6}, {}}),
            pcd + "binary_compressed\n\x0E\0\0\0\x0D\0\0\0\x0C"s + std::string(13, 'A')}},
          {"ply",
           ParsePly,
           {"ply\nformat ascii" + ply + "2 7 8\n1 2 3\n",
            "ply\nformat binary_big_endian" + ply + "\x01" + std::string(18, 'A')}},
          {"kitti-bin", ParseKittiBin, {std::string(32, 'A')}},
          {"kitti-sequence", Kitti, {"0\n0.1\n|" + pose + pose + "|Tr: " + pose}},
          {"ros-message", Ros, messages},
          {"bag", Bag, bags},
          {"mcap", Mcap, mcaps}};
}

}  // namespace screeway
