#include "vehicle_io/actuation/can/slcan.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <utility>

#include "common/geometry.h"
#include "common/input_error.h"

namespace screeway {
namespace {

constexpr std::size_t kLongestLine = 200;
constexpr std::size_t kStampDigits = 4;
// An adapter that has restarted is silent until it is set up again.
constexpr double kSilenceSeconds = 1;

std::optional<std::uint32_t> Hex(std::string_view digits) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, 16);
  return error == std::errc() && end == digits.end() ? std::optional(value) : std::nullopt;
}

class Slcan : public CanBus {
 public:
  // Even to listen, the adapter is opened in full: a kit that is alone on the bus needs its frames
  // to be acknowledged.
  Slcan(std::unique_ptr<Link> link, unsigned bitrate_kbit_s)
      : link_(std::move(link)), setup_("\rC\r" + SlcanBitrate(bitrate_kbit_s) + "\rO\r") {}

  std::vector<CanFrame> Receive(double now_s) override {
    std::vector<CanFrame> frames;
    for (const std::string& line : TakeSlcanLines(pending_, link_->Read(now_s))) {
      if (auto frame = ParseSlcanLine(line)) frames.push_back(std::move(*frame));
    }
    if (!frames.empty()) active_s_ = now_s;
    if ((link_->Openings() != opening_ || now_s > active_s_ + kSilenceSeconds) &&
        link_->Write(now_s, setup_)) {
      opening_ = link_->Openings();
      active_s_ = now_s;
    }
    return frames;
  }

  void Send(double now_s, const std::vector<CanFrame>& frames) override {
    std::string lines;
    for (const CanFrame& frame : frames) lines += SlcanLine(frame);
    if (link_->Openings() == opening_) link_->Write(now_s, lines);
  }

  const Link& link() const override { return *link_; }

 private:
  std::unique_ptr<Link> link_;
  std::string setup_;
  std::string pending_;
  int opening_ = -1;  // The link's Openings() when the adapter was last set up.
  double active_s_ = -kInfinity;
};

}  // namespace

std::unique_ptr<CanBus> OpenSlcan(std::unique_ptr<Link> link, unsigned bitrate_kbit_s) {
  return std::make_unique<Slcan>(std::move(link), bitrate_kbit_s);
}

std::string SlcanLine(const CanFrame& frame) {
  std::string line = fmt::format("{}{:0{}X}{}", frame.extended ? 'T' : 't', frame.id,
                                 frame.extended ? 8 : 3, frame.data.size());
  for (const char byte : frame.data) line += fmt::format("{:02X}", static_cast<std::uint8_t>(byte));
  return line + '\r';
}

std::optional<CanFrame> ParseSlcanLine(std::string_view line) {
  const bool extended = line.starts_with('T');
  const std::size_t digits = extended ? 8 : 3;
  if ((!extended && !line.starts_with('t')) || line.size() < digits + 2) return std::nullopt;
  const auto id = Hex(line.substr(1, digits));
  const std::size_t size = Hex(line.substr(digits + 1, 1)).value_or(CanFrame::kMaxBytes + 1);
  line.remove_prefix(digits + 2);
  if (!id || *id >> (extended ? 29 : 11) != 0 || size > CanFrame::kMaxBytes ||
      (line.size() != 2 * size && line.size() != 2 * size + kStampDigits)) {
    return std::nullopt;
  }
  CanFrame frame{*id, extended, ""};
  for (std::size_t k = 0; k < size; ++k) {
    const auto byte = Hex(line.substr(2 * k, 2));
    if (!byte) return std::nullopt;
    frame.data += static_cast<char>(*byte);
  }
  return frame;
}

std::string SlcanBitrate(unsigned bitrate_kbit_s) {
  // S7 is left out, since adapters disagree on its rate.
  constexpr std::array<unsigned, 8> kRates = {10, 20, 50, 100, 125, 250, 500, 1000};
  const auto index = std::ranges::find(kRates, bitrate_kbit_s) - kRates.begin();
  if (index < std::ssize(kRates)) return {'S', "01234568"[index]};
  throw InputError(fmt::format("slcan needs a bitrate_kbit_s of {}", fmt::join(kRates, ", ")));
}

std::vector<std::string> TakeSlcanLines(std::string& pending, std::string_view bytes) {
  std::vector<std::string> lines;
  for (const char letter : bytes) {
    // A bell is the adapter's refusal, and has no carriage return.
    if (letter == '\r' || letter == '\n' || letter == '\a') {
      lines.push_back(std::exchange(pending, {}));
    } else if (pending.size() < kLongestLine) {
      pending += letter;
    }
  }
  return lines;
}

}  // namespace screeway
