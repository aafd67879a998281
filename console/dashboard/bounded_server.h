#pragma once

#include <httplib.h>

namespace screeway {

// An HTTP server that takes a bounded number of bytes for each request, and ends a connection after
// a refusal. cpp-httplib 0.11 alone buffers a line of any length, and reads what is left of a
// refused body as the next request.
class BoundedServer : public httplib::Server {
 public:
  // `max_request_bytes` counts a request's bytes on the wire, headers included.
  explicit BoundedServer(std::size_t max_request_bytes);
  // Call from a handler to raise the limit of the request that is being served.
  static void AllowMore(std::size_t bytes);

 private:
  bool process_and_close_socket(socket_t socket) override;

  std::size_t max_request_bytes_;
};

}  // namespace screeway
