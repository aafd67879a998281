#pragma once

#include <memory>
#include <optional>

#include "proto/config.pb.h"
#include "vehicle_io/links/link.h"
#include "vehicle_io/positioning/fix.h"

namespace screeway {

// Fetches RTK corrections from a caster, by NTRIP 1.0, which casters of version 2 also serve. It
// never blocks, and connects again after a refusal or a silence.
class NtripClient {
 public:
  // What trouble() says while nothing has failed, but no corrections have come yet.
  static constexpr const char* kNothingYet = "the caster has sent no corrections yet";

  // `link` is used in place of the configured address, if given. Throws InputError.
  explicit NtripClient(const NtripConfig& config, std::unique_ptr<Link> link = nullptr);

  // The bytes of corrections that have come since the last call. `fix` is the receiver's latest.
  std::string Poll(double now_s, const Fix& fix);
  // Why no corrections come; empty while they do. The text never holds the password.
  const std::string& trouble() const { return trouble_; }
  std::size_t bytes() const { return bytes_; }

 private:
  // Takes the caster's answer from the start of `answer_`, once it is whole.
  void ReadAnswer(double now_s);
  void GiveUp(double now_s, const std::string& why);

  NtripConfig config_;
  std::string request_;
  std::unique_ptr<Link> link_;
  int opening_ = 0;  // The link's Openings() when the request was sent; 0 before that.
  bool streaming_ = false;
  std::string answer_;
  double heard_s_ = 0;
  double retry_s_ = 0;
  std::optional<double> position_sent_s_;
  std::size_t bytes_ = 0;
  std::string trouble_ = kNothingYet;
};

}  // namespace screeway
