#include "console/recording/recorder.h"

#include <google/protobuf/descriptor.pb.h>

#include <csignal>

#include "common/io/files.h"
#include "common/io/log.h"
#include "common/io/recording.h"
#include "console/message_types.h"
#include "console/recording/foxglove_views.h"
#include "proto/config.pb.h"

namespace screeway {
namespace {

namespace protobuf = google::protobuf;

constexpr std::size_t kMaxMapBytes = 1 << 30;

// Adds each file after the files that it imports.
void AddWithImports(const protobuf::FileDescriptor& file, protobuf::FileDescriptorSet& set) {
  for (const auto& known : set.file()) {
    if (known.name() == file.name()) return;
  }
  for (int k = 0; k < file.dependency_count(); ++k) AddWithImports(*file.dependency(k), set);
  file.CopyTo(set.add_file());
}

}  // namespace

Recorder::Recorder(EventLoop& loop, const Config& config, const std::filesystem::path& file,
                   const std::filesystem::path& prior_map)
    : loop_(loop), budget_(config.recorder(), file) {
  // With SIGXFSZ ignored, a file size limit gives a write error and does not kill the process.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  writer_ = BeginRecording(
      file, {RecordedConfig(config), prior_map.empty() ? "" : ReadFile(prior_map, kMaxMapBytes)});
  for (const TopicInfo& topic : topics::kAll) {
    loop.SubscribeBytes(topic,
                        [this, name = topic.name, type = NewMessageFor(topic)->GetDescriptor()](
                            std::string_view bytes) { Record(name, *type, bytes); });
  }
  views_ = std::make_unique<FoxgloveViews>(
      loop, config.rangefinder(), [this](std::string_view topic, const protobuf::Message& view) {
        Record(topic, *view.GetDescriptor(), view.SerializeAsString());
      });
  loop.Every(kFlushSeconds, [this] { Flush(); });
}

Recorder::~Recorder() = default;

void Recorder::Flush() {
  WhileWritable([this] {
    writer_->Flush();
    budget_.Refresh(writer_->bytes_written());
  });
}

void Recorder::Finish() {
  WhileWritable([this] { writer_->Close(); });
  writer_.reset();
}

void Recorder::Record(std::string_view topic, const protobuf::Descriptor& type,
                      std::string_view bytes) {
  WhileWritable([&] {
    const auto [entry, is_new] =
        channels_.try_emplace(topic, Channel{static_cast<std::uint16_t>(channels_.size() + 1)});
    Channel& channel = entry->second;
    if (is_new) {
      protobuf::FileDescriptorSet files;
      AddWithImports(*type.file(), files);
      // The schema is written twice: here and in the MCAP summary.
      if (!MakeRoom(2 * files.ByteSizeLong())) return;
      writer_->Write(
          mcap::Schema{channel.id, type.full_name(), "protobuf", files.SerializeAsString()});
      writer_->Write(mcap::Channel{channel.id, channel.id, std::string(topic), "protobuf"});
    }
    if (!MakeRoom(bytes.size())) return;
    const std::uint64_t time_ns = std::llround(loop_.Now() * 1e6) * 1000;
    writer_->Write(mcap::Message{channel.id, channel.messages++, time_ns, time_ns, {bytes}});
  });
}

bool Recorder::MakeRoom(std::size_t bytes) {
  const std::string objection = budget_.Objection(writer_->SizeIfClosed() + bytes);
  if (objection.empty()) return true;
  trouble_ = fmt::format("the recording ends at {:.1f} s: {}", loop_.Now(), objection);
  LogWarning(trouble_);
  Finish();
  return false;
}

void Recorder::WhileWritable(const std::function<void()>& write) {
  try {
    if (writer_) write();
  } catch (const std::system_error& error) {
    trouble_ =
        fmt::format("{:.800}; the recording ends at {:.1f} s, and 'screeway repair' indexes it",
                    error.what(), loop_.Now());
    LogWarning(trouble_);
    writer_.reset();
  }
}

}  // namespace screeway
