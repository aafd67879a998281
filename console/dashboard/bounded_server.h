#pragma once

#include <httplib.h>

namespace screeway {

// An HTTP server that takes a bounded number of bytes for each request, and ends a connection after
// a refusal. cpp-httplib 0.11 alone buffers a line of any length, and reads what is left of a
// refused body as the next request.
class BoundedServer : public httplib::Server {
 public:
  // A request may have that many bytes on the wire, with its headers.
  explicit BoundedServer(std::size_t max_request_bytes);
  // In a handler: the request that is being served may have so many bytes more.
  static void AllowMore(std::size_t bytes);

 private:
  bool process_and_close_socket(socket_t socket) override;

  std::size_t max_request_bytes_;
};

}  // namespace screeway
