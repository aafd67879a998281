#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>

#include "console/dashboard/listen_address.h"

namespace google::protobuf {
class Message;
}
namespace httplib {
class Server;
}

namespace screeway {

// Serves the page to anyone, and messages as JSON to those who have the token.
class WebServer {
 public:
  using Message = google::protobuf::Message;

  enum class Body { kSmall, kLarge };  // At most 256 KiB, or 24 MiB for a long route.

  explicit WebServer(std::string token);
  ~WebServer();

  // Adds the HTTP route POST /api/NAME. `answer` runs in one of the server's threads, gets a
  // Question that is within its limits, and returns a message. If it throws, the client is told
  // why.
  template <class Question, class Answer>
  void Route(const std::string& name, Answer answer, Body body = Body::kSmall) {
    AddRoute(name, body, [answer](const std::string& json) {
      Question question;
      Read(json, question);
      return Written(answer(question));
    });
  }

  // Listens on `address`, or on another port if that one is in use. Returns the address used.
  // Throws InputError.
  ListenAddress Start(ListenAddress address);

 private:
  static void Read(const std::string& json, Message& message);
  static std::string Written(const Message& message);
  void AddRoute(const std::string& name, Body size,
                std::function<std::string(const std::string&)> answer);

  std::string token_;
  std::map<std::string, std::size_t> most_bytes_;  // The largest body, by HTTP route.
  std::unique_ptr<httplib::Server> server_;
  std::thread listener_;
};

}  // namespace screeway
