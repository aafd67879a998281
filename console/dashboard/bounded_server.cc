#include "console/dashboard/bounded_server.h"

#include <array>

#include "common/bus/steady_time.h"

namespace screeway {
namespace {

constexpr double kLingerSeconds = 2;

// A connection has a thread to itself.
thread_local bool request_was_refused = false;
thread_local std::size_t ration = 0;  // The bytes that the request may still have.

class RationedStream : public httplib::Stream {
 public:
  explicit RationedStream(Stream& stream) : stream_(stream) {}

  ssize_t read(char* bytes, std::size_t size) override {
    const ssize_t count = ration == 0 ? -1 : stream_.read(bytes, std::min(size, ration));
    if (count > 0) ration -= count;
    return count;
  }

  bool is_readable() const override { return stream_.is_readable(); }
  bool is_writable() const override { return stream_.is_writable(); }
  ssize_t write(const char* bytes, std::size_t size) override { return stream_.write(bytes, size); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    stream_.get_remote_ip_and_port(ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    stream_.get_local_ip_and_port(ip, port);
  }
  socket_t socket() const override { return stream_.socket(); }

 private:
  Stream& stream_;
};

// Closing a socket that holds unread bytes resets the connection, and the client loses our answer.
void DiscardTheRest(httplib::Stream& stream) {
  shutdown(stream.socket(), SHUT_WR);
  std::array<char, 65536> ignored;
  const double end_s = SteadyTime() + kLingerSeconds;
  while (SteadyTime() < end_s && stream.read(ignored.data(), ignored.size()) > 0) {
  }
}

}  // namespace

BoundedServer::BoundedServer(std::size_t max_request_bytes)
    : max_request_bytes_(max_request_bytes) {
  set_post_routing_handler([](const httplib::Request& /*request*/, httplib::Response& response) {
    request_was_refused = response.status >= 400;
    if (!request_was_refused) return;
    response.headers.erase("Keep-Alive");
    if (!response.has_header("Connection")) response.set_header("Connection", "close");
  });
}

void BoundedServer::AllowMore(std::size_t bytes) { ration += bytes; }

bool BoundedServer::process_and_close_socket(socket_t socket) {
  const auto serve = [this](httplib::Stream& stream) {
    request_was_refused = false;
    for (bool closed = false; !closed && !request_was_refused && svr_sock_ != INVALID_SOCKET;) {
      ration = max_request_bytes_;
      RationedStream rationed(stream);
      if (!process_request(rationed, false, closed, nullptr)) return false;
    }
    if (request_was_refused) DiscardTheRest(stream);
    return true;
  };
  const bool served =
      httplib::detail::process_client_socket(socket, read_timeout_sec_, read_timeout_usec_,
                                             write_timeout_sec_, write_timeout_usec_, serve);
  httplib::detail::close_socket(socket);
  return served;
}

}  // namespace screeway
