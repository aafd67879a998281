#include "console/dashboard/web_server.h"

#include <fmt/core.h>
#include <google/protobuf/util/json_util.h>
#include <zlib.h>

#include "common/input_error.h"
#include "common/io/limits.h"
#include "common/topics.h"
#include "console/dashboard/bounded_server.h"
#include "console/dashboard/page_files.h"

namespace screeway {
namespace {

// A connection holds a thread, and a page has up to six. A stop request must find a thread free.
constexpr int kWebThreads = 48;
constexpr int kIdleSeconds = 1;
constexpr std::size_t kMaxBodyBytes = topics::kMedium;
constexpr std::size_t kMaxLargeBodyBytes = 3 * topics::kLarge;
constexpr int kNearPorts = 10;
constexpr std::size_t kWorthDeflating = 4096;
constexpr const char* kPlainText = "text/plain; charset=utf-8";

void Refuse(int status, const std::string& why, httplib::Response& response) {
  response.status = status;
  response.set_content(why, kPlainText);
}

std::string TooLarge(std::size_t most_bytes) {
  return fmt::format("the body is larger than {} KiB", most_bytes >> 10);
}

// Compares in constant time, so that the timing does not reveal the token.
bool SameSecret(const std::string& given, const std::string& secret) {
  if (given.size() != secret.size()) return false;
  int differences = 0;
  for (std::size_t k = 0; k < secret.size(); ++k) differences |= given[k] ^ secret[k];
  return differences == 0;
}

const char* TypeOf(std::string_view file) {
  if (file.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (file.ends_with(".css")) return "text/css; charset=utf-8";
  return file.ends_with(".svg") ? "image/svg+xml" : "text/html; charset=utf-8";
}

// Deflates large answers itself. cpp-httplib would use Brotli at its slowest setting, but does not
// compress a content type that has a parameter, such as the charset here.
void SetJson(const httplib::Request& request, std::string json, httplib::Response& response) {
  if (json.size() > kWorthDeflating &&
      request.get_header_value("Accept-Encoding").find("deflate") != std::string::npos) {
    uLongf size = compressBound(json.size());
    std::string packed(size, 0);
    if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                  reinterpret_cast<const Bytef*>(json.data()), json.size(), Z_BEST_SPEED) == Z_OK) {
      json = packed.substr(0, size);
      response.set_header("Content-Encoding", "deflate");
    }
  }
  response.set_content(json, "application/json; charset=utf-8");
}

}  // namespace

WebServer::WebServer(std::string token)
    : token_(std::move(token)), server_(std::make_unique<BoundedServer>(2 * kMaxBodyBytes)) {
  server_->new_task_queue = [] { return new httplib::ThreadPool(kWebThreads); };
  server_->set_tcp_nodelay(true)
      .set_keep_alive_timeout(kIdleSeconds)
      .set_read_timeout(kIdleSeconds)
      .set_write_timeout(kIdleSeconds);
  // This handler runs before cpp-httplib reads the body.
  server_->set_pre_routing_handler(
      [this](const httplib::Request& request, httplib::Response& response) {
        using Outcome = httplib::Server::HandlerResponse;
        if (request.method == "GET" || request.method == "HEAD") return Outcome::Unhandled;
        if (request.method != "POST" || !most_bytes_.contains(request.path)) {
          response.status = 404;
        } else if (!SameSecret(request.get_header_value("Authorization"), "Bearer " + token_)) {
          Refuse(403, "this needs the token in the link that was printed", response);
        } else if (request.get_header_value<std::uint64_t>("Content-Length") >
                   most_bytes_.at(request.path)) {
          Refuse(413, TooLarge(most_bytes_.at(request.path)), response);
        } else if (request.is_multipart_form_data()) {
          Refuse(400, "the body must be JSON", response);
        } else {
          BoundedServer::AllowMore(most_bytes_.at(request.path));
          return Outcome::Unhandled;
        }
        return Outcome::Handled;
      });
  // cpp-httplib's default, SO_REUSEPORT, would let two vehicles share one port.
  server_->set_socket_options([](socket_t socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  server_->set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  server_->Get(R"(/([a-z_]{1,40}\.[a-z]{1,4})?)", [](const httplib::Request& request,
                                                     httplib::Response& response) {
    const std::string name = request.path == "/" ? "index.html" : request.path.substr(1);
    const auto file = PageFiles().find(name);
    if (file != PageFiles().end())
      return response.set_content(file->second.data(), file->second.size(), TypeOf(name));
    response.status = 404;
  });
}

WebServer::~WebServer() {
  if (!listener_.joinable()) return;
  server_->stop();
  listener_.join();
}

ListenAddress WebServer::Start(ListenAddress address) {
  const int last = std::min(address.port + kNearPorts, 65535);
  while (address.port != 0 && !server_->bind_to_port(address.host, address.port))
    address.port = address.port < last ? address.port + 1 : 0;
  if (address.port == 0) address.port = server_->bind_to_any_port(address.host);
  if (address.port <= 0) throw UnavailableError("the dashboard cannot listen on " + address.host);
  listener_ = std::thread([this] { server_->listen_after_bind(); });
  // Until the server runs, stop() does nothing.
  while (!server_->is_running()) std::this_thread::yield();
  return address;
}

void WebServer::Read(const std::string& json, Message& message) {
  const auto status =
      google::protobuf::util::JsonStringToMessage(json.empty() ? "{}" : json, &message);
  const std::string fault = status.ok() ? FindBrokenLimit(message) : status.message().ToString();
  if (!fault.empty()) throw InputError(fault);
}

std::string WebServer::Written(const Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return json;
}

// The server sends no CORS headers, so another site's page could not call an HTTP route even if it
// knew the token.
void WebServer::AddRoute(const std::string& name, Body size,
                         std::function<std::string(const std::string&)> answer) {
  const std::size_t most_bytes = most_bytes_["/api/" + name] =
      size == Body::kLarge ? kMaxLargeBodyBytes : kMaxBodyBytes;
  server_->Post("/api/" + name, [answer = std::move(answer), most_bytes](
                                    const httplib::Request& request, httplib::Response& response,
                                    const httplib::ContentReader& read) {
    // The pieces come unchunked and inflated, so the limit holds for a body in any encoding.
    std::string body;
    const bool whole = read([&](const char* piece, std::size_t length) {
      return body.append(piece, length).size() <= most_bytes;
    });
    if (body.size() > most_bytes) return Refuse(413, TooLarge(most_bytes), response);
    if (!whole) return Refuse(400, "the body could not be read", response);
    try {
      SetJson(request, answer(body), response);
    } catch (const std::exception& error) {
      Refuse(dynamic_cast<const InputError*>(&error) != nullptr ? 400 : 503, error.what(),
             response);
    }
  });
}

}  // namespace screeway
