#pragma once

#include <functional>
#include <memory>
#include <set>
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

  explicit WebServer(std::string token);
  ~WebServer();

  // POST /api/NAME. `answer` gets a Question that is within its limits, in one of the server's
  // threads, and gives a message. If it throws, the client is told why.
  template <class Question, class Answer>
  void Route(const std::string& name, Answer answer) {
    AddRoute(name, [answer](const std::string& json) {
      Question question;
      Read(json, question);
      return Written(answer(question));
    });
  }

  // On that port or, if it is in use, on another. Gives the address. Throws InputError.
  ListenAddress Start(ListenAddress address);

 private:
  static void Read(const std::string& json, Message& message);
  static std::string Written(const Message& message);
  void AddRoute(const std::string& name, std::function<std::string(const std::string&)> answer);

  std::string token_;
  std::set<std::string> routes_;
  std::unique_ptr<httplib::Server> server_;
  std::thread listener_;
};

}  // namespace screeway
