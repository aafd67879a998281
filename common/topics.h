// The one table of topics. On the bus a message is two frames: the topic's name and the protobuf.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace screeway {

class CellBatch;
class CellPatch;
class Clock;
class ControllerState;
class CostReply;
class CostRequest;
class DriveCommand;
class GnssFix;
class Health;
class Heartbeat;
class Journal;
class Landmarks;
class Manoeuvre;
class ManualDrive;
class MapView;
class MapViewRequest;
class Mission;
class Playback;
class PlaybackRequest;
class Pose;
class Presence;
class QueryPoints;
class Reply;
class Request;
class RunEnding;
class Scan;
class SetPoint;
class SimTruth;
class Sync;
class Tracks;
class VehicleState;
class Votes;
class Work;

struct TopicInfo {
  std::string_view name;
  std::string_view type;
  double rate_hz;  // With the default configuration; 0 for a topic that is sent on demand.
  std::size_t max_bytes;
};

template <class Message>
struct Topic : TopicInfo {};

namespace topics {

inline constexpr std::size_t kSmall = 4 << 10;
inline constexpr std::size_t kMedium = 256 << 10;
inline constexpr std::size_t kLarge = 8 << 20;

inline constexpr Topic<Clock> kClock{{"clock", "Clock", 50, kSmall}};
inline constexpr Topic<Pose> kPose{{"pose", "Pose", 50, kSmall}};
inline constexpr Topic<Pose> kOdometry{{"odometry", "Pose", 50, kSmall}};
inline constexpr Topic<Scan> kScan{{"scan", "Scan", 10, kLarge}};
inline constexpr Topic<GnssFix> kFix{{"fix", "GnssFix", 0, kSmall}};
inline constexpr Topic<VehicleState> kVehicle{{"vehicle", "VehicleState", 10, kSmall}};
inline constexpr Topic<SimTruth> kSimTruth{{"sim_truth", "SimTruth", 10, kSmall}};
inline constexpr Topic<CellBatch> kCells{{"cells", "CellBatch", 2, kLarge}};
inline constexpr Topic<CellPatch> kRemembered{{"remembered", "CellPatch", 0, kLarge}};
inline constexpr Topic<Pose> kLandmarkRequest{{"landmark_request", "Pose", 0, kSmall}};
inline constexpr Topic<Landmarks> kLandmarks{{"landmarks", "Landmarks", 0, kLarge}};
inline constexpr Topic<Tracks> kTracks{{"tracks", "Tracks", 10, kMedium}};
inline constexpr Topic<Tracks> kRememberedTracks{{"remembered_tracks", "Tracks", 0, kMedium}};
inline constexpr Topic<QueryPoints> kQueryPoints{{"query_points", "QueryPoints", 0, kMedium}};
inline constexpr Topic<CostRequest> kCostRequest{{"cost_request", "CostRequest", 2, kSmall}};
inline constexpr Topic<CostReply> kCostReply{{"cost_reply", "CostReply", 2, kMedium}};
inline constexpr Topic<Mission> kMission{{"mission", "Mission", 2, kLarge}};
inline constexpr Topic<Manoeuvre> kManoeuvre{{"manoeuvre", "Manoeuvre", 2, kMedium}};
inline constexpr Topic<Work> kWork{{"work", "Work", 10, kSmall}};
inline constexpr Topic<Votes> kVotes{{"votes", "Votes", 22, kSmall}};
inline constexpr Topic<DriveCommand> kCommand{{"command", "DriveCommand", 10, kSmall}};
inline constexpr Topic<SetPoint> kSetPoint{{"set_point", "SetPoint", 50, kSmall}};
inline constexpr Topic<ControllerState> kController{{"controller", "ControllerState", 10, kSmall}};
inline constexpr Topic<Request> kRequest{{"request", "Request", 0, kLarge}};
inline constexpr Topic<Reply> kReply{{"reply", "Reply", 0, kLarge}};
inline constexpr Topic<Heartbeat> kHeartbeat{{"heartbeat", "Heartbeat", 0, kSmall}};
inline constexpr Topic<ManualDrive> kManualDrive{{"manual_drive", "ManualDrive", 0, kSmall}};
inline constexpr Topic<MapViewRequest> kMapViewRequest{
    {"map_view_request", "MapViewRequest", 0, kSmall}};
inline constexpr Topic<MapView> kMapView{{"map_view", "MapView", 0, kLarge}};
inline constexpr Topic<PlaybackRequest> kPlaybackRequest{
    {"playback_request", "PlaybackRequest", 0, kSmall}};
inline constexpr Topic<Playback> kPlayback{{"playback", "Playback", 0, kSmall}};
inline constexpr Topic<RunEnding> kEnding{{"ending", "RunEnding", 0, kSmall}};
inline constexpr Topic<Presence> kPresence{{"presence", "Presence", 0, kSmall}};
inline constexpr Topic<Health> kHealth{{"health", "Health", 40, kSmall}};
inline constexpr Topic<Journal> kJournal{{"journal", "Journal", 30, kMedium}};

// Lock-step. These say nothing of the drive, so they are not in kAll, and are not recorded.
inline constexpr Topic<Sync> kSettle{{"settle", "Sync", 0, kSmall}};
inline constexpr Topic<Sync> kAllDone{{"all_done", "Sync", 0, kSmall}};
inline constexpr Topic<Sync> kRollCall{{"roll_call", "Sync", 0, kSmall}};
inline constexpr Topic<Sync> kRollAnswer{{"roll_answer", "Sync", 0, kSmall}};

inline constexpr auto kAll = std::to_array<TopicInfo>({kClock,
                                                       kPose,
                                                       kScan,
                                                       kFix,
                                                       kVehicle,
                                                       kSimTruth,
                                                       kCells,
                                                       kRemembered,
                                                       kQueryPoints,
                                                       kCostRequest,
                                                       kCostReply,
                                                       kMission,
                                                       kManoeuvre,
                                                       kVotes,
                                                       kCommand,
                                                       kSetPoint,
                                                       kController,
                                                       kRequest,
                                                       kReply,
                                                       kManualDrive,
                                                       kMapViewRequest,
                                                       kMapView,
                                                       kPlaybackRequest,
                                                       kPlayback,
                                                       kPresence,
                                                       kHealth,
                                                       kJournal,
                                                       kTracks,
                                                       kRememberedTracks,
                                                       kWork,
                                                       kHeartbeat,
                                                       kOdometry,
                                                       kLandmarkRequest,
                                                       kLandmarks,
                                                       kEnding});

}  // namespace topics
}  // namespace screeway
