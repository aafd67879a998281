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
  // The trouble while all goes as it should, but no corrections have come.
  static constexpr const char* kNothingYet = "the caster has sent no corrections yet";

  // `link` is used in place of the configured address, if given. Throws InputError.
  explicit NtripClient(const NtripConfig& config, std::unique_ptr<Link> link = nullptr);

  // The bytes of corrections that have come since the last call. `fix` is the receiver's latest.
  std::string Poll(double now_s, const Fix& fix);
  // Empty while corrections come. It never holds the password.
  const std::string& trouble() const { return trouble_; }
  std::size_t bytes() const { return bytes_; }

 private:
  // Takes the caster's answer from the start of `answer_`, once it is whole.
  void ReadAnswer(double now_s);
  void GiveUp(double now_s, const std::string& why);

  NtripConfig config_;
  std::string request_;
  std::unique_ptr<Link> link_;
  int opening_ = 0;  // The one on which the request was sent.
  bool streaming_ = false;
  std::string answer_;
  double heard_s_ = 0;
  double retry_s_ = 0;
  std::optional<double> position_sent_s_;
  std::size_t bytes_ = 0;
  std::string trouble_ = kNothingYet;
};

}  // namespace screeway
