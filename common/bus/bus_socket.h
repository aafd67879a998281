// What both ends of the bus do with a ZeroMQ socket.
#pragma once

#include <chrono>
#include <string_view>
#include <zmq.hpp>

namespace screeway {

inline constexpr std::chrono::milliseconds kHealthPeriod{250};

// A connection to a computer that has gone silent is dropped with its queued messages, so that
// nothing old arrives when the network heals. TCP's timeouts are used, because ZeroMQ's own
// heartbeats queue behind the messages.
inline void DropSilentConnections(zmq::socket_t& socket) {
  constexpr int kPatienceMs = 2000;
  socket.set(zmq::sockopt::tcp_maxrt, kPatienceMs);
  socket.set(zmq::sockopt::connect_timeout, kPatienceMs / 2);
  socket.set(zmq::sockopt::tcp_keepalive, 1);
  socket.set(zmq::sockopt::tcp_keepalive_idle, 1);
  socket.set(zmq::sockopt::tcp_keepalive_intvl, 1);
  socket.set(zmq::sockopt::tcp_keepalive_cnt, 2);
}

// The bus's sockets never block, but a signal can interrupt any frame.
inline void SendFrame(zmq::socket_t& socket, std::string_view frame, int flags = 0) {
  while (zmq_send(socket.handle(), frame.data(), frame.size(), flags) < 0 && zmq_errno() == EINTR) {
  }
}

}  // namespace screeway
