// A daemon that votes for no arc, and limits the speed on all of them.
#include "common/daemon.h"
#include "proto/driving.pb.h"
#include "proto/sensors.pb.h"

namespace {

class SpeedLimit : public screeway::Node {
 public:
  SpeedLimit(screeway::EventLoop& loop, const screeway::Config& config) {
    votes_.set_voter("site-rules");
    votes_.set_reason("the site's speed limit");
    for (screeway::ArcVotes* arcs : {votes_.mutable_forward(), votes_.mutable_reverse()}) {
      arcs->mutable_speed_limits_m_s()->Resize(static_cast<int>(config.arcs().count()), 1.5F);
    }
    loop.Every(0.1, [this, &loop] {
      votes_.set_expiry_s(loop.Now() + 0.5);
      loop.Publish(screeway::topics::kVotes, votes_);
    });
  }

 private:
  screeway::Votes votes_;
};

}  // namespace

int main(int argc, char** argv) {
  return screeway::RunDaemon<SpeedLimit>(argc, argv, "speed-limit", "Keeps to 1.5 m/s.");
}
