#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "common/event_loop.h"
#include "common/input_error.h"
#include "common/io/temporary_folder.h"
#include "proto/config.pb.h"
#include "proto/sensors.pb.h"

namespace screeway {

Config Hmmwv(const std::vector<std::string>& overrides = {});
Config Navlab2();
Config Skid(const std::vector<std::string>& overrides = {});

Pose PoseAt(double time_s, double x, double y, double heading = 0, double speed = 0);

std::filesystem::path SourceFile(const std::string& name);
// Public data that is no part of the project: in $SCREEWAY_DATA, or else in ../shared/data.
std::filesystem::path OutsideFile(const std::string& name);
#define SKIP_WITHOUT(name)                    \
  if (!exists(::screeway::OutsideFile(name))) \
  GTEST_SKIP() << (name) << " is absent; SCREEWAY_DATA names the folder that holds it"

using Scratch = TemporaryFolder;

// Every message on the topic from now on.
template <class Message>
std::shared_ptr<std::vector<Message>> Collect(EventLoop& loop, const Topic<Message>& topic) {
  auto heard = std::make_shared<std::vector<Message>>();
  loop.Subscribe(topic, [heard](const Message& message) { heard->push_back(message); });
  return heard;
}

// The text of the InputError that `job` throws; empty if it throws none.
std::string Refusal(const std::function<void()>& job);

}  // namespace screeway
