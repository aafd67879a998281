#include "vehicle_io/positioning/ntrip_client.h"

#include <fmt/core.h>
#include <google/protobuf/stubs/strutil.h>

#include <utility>

#include "common/input_error.h"
#include "common/io/files.h"
#include "common/io/text_file.h"
#include "common/io/words.h"
#include "vehicle_io/positioning/nmea_sentence.h"

namespace screeway {
namespace {

constexpr double kSilenceSeconds = 15;
// Casters ban a client that tries too often.
constexpr double kRetrySeconds = 10;
constexpr double kPositionPeriodSeconds = 10;
constexpr std::size_t kLongestAnswer = 8 << 10;

std::string RequestFor(const NtripConfig& config) {
  std::string_view mountpoint = config.mountpoint();
  if (mountpoint.starts_with('/')) mountpoint.remove_prefix(1);
  if (mountpoint.empty() || std::ranges::any_of(mountpoint, [](char c) { return c <= ' '; }))
    throw InputError("ntrip.mountpoint must be one word");
  std::string request = fmt::format("GET /{} HTTP/1.0\r\nUser-Agent: NTRIP Screeway/{}\r\n",
                                    mountpoint, SCREEWAY_VERSION);
  if (config.user().empty()) return request + "\r\n";
  std::string password;
  if (!config.password_file().empty())
    password = Trimmed(DecodeText(ReadFile(config.password_file(), kLongestAnswer)));
  std::string credentials;
  google::protobuf::Base64Escape(config.user() + ":" + password, &credentials);
  return fmt::format("{}Authorization: Basic {}\r\n\r\n", request, credentials);
}

}  // namespace

NtripClient::NtripClient(const NtripConfig& config, std::unique_ptr<Link> link)
    : config_(config), request_(RequestFor(config)), link_(std::move(link)) {
  if (link_) return;
  if (!config.address().starts_with("tcp://"))
    throw InputError("ntrip.address must be like tcp://HOST:2101");
  link_ = Naming("ntrip.address", [&] { return OpenLink(config.address()); });
}

std::string NtripClient::Poll(double now_s, const Fix& fix) {
  if (now_s < retry_s_) return "";
  const std::string heard = link_->Read(now_s);
  if (opening_ != 0 && !heard.empty()) {
    heard_s_ = now_s;
    answer_ += heard;
    if (!streaming_) ReadAnswer(now_s);
  } else if (!link_->Trouble().empty()) {
    if (opening_ != 0) GiveUp(now_s, link_->Trouble());
    // After a refusal, its reason is kept: it says more than the state of the next connection.
    if (retry_s_ == 0) trouble_ = link_->Trouble();
  } else if (opening_ != link_->Openings() && link_->Write(now_s, request_)) {
    opening_ = link_->Openings();
    heard_s_ = now_s;
  } else if (now_s > heard_s_ + kSilenceSeconds) {
    GiveUp(now_s, "the caster sends no corrections; a network of bases needs ntrip.send_position");
  }
  if (!streaming_) return "";
  if (config_.send_position() && fix.position &&
      now_s >= position_sent_s_.value_or(-kPositionPeriodSeconds) + kPositionPeriodSeconds) {
    link_->Write(now_s, WriteNmea(NmeaType::kGga, fix));
    position_sent_s_ = now_s;
  }
  if (!answer_.empty()) trouble_.clear();
  bytes_ += answer_.size();
  return std::exchange(answer_, {});
}

void NtripClient::ReadAnswer(double now_s) {
  const std::size_t line_end = answer_.find('\n');
  const std::string status = answer_.substr(0, line_end);
  const auto says = [&](const char* code) { return status.find(code) != std::string::npos; };
  // Only an answer in HTTP has headers. RTKLIB's refusal lacks the empty line that ends them.
  const std::size_t end =
      status.starts_with("HTTP/") && says(" 200") ? answer_.find("\r\n\r\n") : line_end;
  if (end == std::string::npos && answer_.size() < kLongestAnswer) return;
  const std::string head = LowerCase(answer_.substr(0, end));
  if (head.find("sourcetable") != std::string::npos || says(" 404"))
    return GiveUp(now_s, fmt::format("the caster has no mountpoint '{}'", config_.mountpoint()));
  if (says(" 401") || says(" 403") || says("Bad Password"))
    return GiveUp(now_s, "the caster refuses the user or the password");
  if (!says(" 200") || end == std::string::npos)
    return GiveUp(now_s, "the answer from " + link_->Address() + " is not an NTRIP caster's");
  answer_.erase(0, answer_.find_first_not_of("\r\n", end));
  streaming_ = true;
  trouble_ = kNothingYet;
}

void NtripClient::GiveUp(double now_s, const std::string& why) {
  trouble_ = why;
  link_->Reopen();
  opening_ = 0;
  streaming_ = false;
  answer_.clear();
  position_sent_s_.reset();
  retry_s_ = now_s + kRetrySeconds;
}

}  // namespace screeway
