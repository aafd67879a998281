// screeway-bus: passes every message from its publisher to its subscribers.
#include <fmt/core.h>
#include <unistd.h>

#include <thread>
#include <zmq.hpp>

#include "common/daemon.h"
#include "common/input_error.h"
#include "common/signals.h"

namespace screeway {
namespace {

void Bind(zmq::socket_t& socket, const std::string& endpoint) {
  // ZeroMQ deletes whatever is in the way of an ipc endpoint.
  const std::filesystem::path file = endpoint.substr(endpoint.find("://") + 3);
  if (endpoint.starts_with("ipc") && exists(file) && !is_socket(file)) {
    throw InputError(fmt::format("cannot listen on {}: a file is in the way", endpoint));
  }
  socket.set(zmq::sockopt::linger, 0);
  if (zmq_bind(socket.handle(), endpoint.c_str()) != 0) {
    throw InputError(fmt::format("cannot listen on {}: {}", endpoint, zmq_strerror(zmq_errno())));
  }
}

void Serve(const DaemonSetup& setup) {
  if (setup.bus.IsServed()) throw InputError(fmt::format("{} is in use", setup.bus.text));
  zmq::context_t context;
  zmq::socket_t from_publishers(context, zmq::socket_type::xsub);
  zmq::socket_t to_subscribers(context, zmq::socket_type::xpub);
  Bind(to_subscribers, setup.bus.subscribe_to);
  Bind(from_publishers, setup.bus.publish_to);
  // Shutting the context down is what ends a proxy without a race against the signal.
  std::thread proxy([&] {
    while (zmq_proxy(from_publishers.handle(), to_subscribers.handle(), nullptr) != 0 &&
           zmq_errno() == EINTR) {
    }
  });
  while (!StopRequested()) usleep(50'000);
  context.shutdown();
  proxy.join();
  setup.bus.RemoveSocketFiles();
}

}  // namespace
}  // namespace screeway

int main(int argc, char** argv) {
  return screeway::RunProgram(argc, argv, {"screeway-bus", "The message bus.", {}},
                              screeway::Serve);
}
