#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boost::asio {
class io_context;
}

namespace nashnet {

struct HttpAddress {
  std::string listen;  ///< [HOST:]PORT, on loopback by default.
  /// A web page can point its own name at this machine (DNS rebinding). So a request that comes
  /// over loopback, or any if this is not empty, must ask for one of these or for the machine
  /// itself.
  std::vector<std::string> names;
};

struct HttpContent {
  std::string_view type;
  std::string body;
};

/// Answers GET and HEAD on someone else's event loop, and never holds that loop up: clients have
/// deadlines, their number and their requests' size are capped, and so is their share of its time.
class HttpServer {
 public:
  /// Gives nothing for a target that does not exist.
  using Handler = std::function<std::optional<HttpContent>(std::string_view target)>;

  /// Throws InputError if it cannot listen at `address`.
  HttpServer(boost::asio::io_context& loop, const HttpAddress& address, Handler handler);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  [[nodiscard]] std::string url() const;

  /// Runs the event loop until `is_done` and every response is sent, or for `longest`.
  void linger(std::chrono::milliseconds longest, const std::function<bool()>& is_done);

 private:
  class Listener;
  boost::asio::io_context& loop_;
  std::shared_ptr<Listener> listener_;
};

}  // namespace nashnet
