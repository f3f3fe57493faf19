#include "transport/http_server.hpp"

// Boost 1.74's Asio uses std::exchange without including this.
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <list>

#include "core/error.hpp"
#include "transport/address.hpp"

namespace nashnet {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using Tcp = asio::ip::tcp;
using Clock = std::chrono::steady_clock;
using ErrorCode = boost::system::error_code;
using Request = http::request<http::empty_body>;
using Response = http::response<http::string_body>;

constexpr std::size_t kMaxClients = 64;
constexpr std::uint32_t kLargestRequest = 16 * 1024;  // Room for other local servers' cookies.
constexpr std::chrono::seconds kClientDeadline{10};
/// After work for a client, the next one waits this many times as long, and at least kMinRest.
constexpr int kPausePerWork = 30;
constexpr std::chrono::milliseconds kMinPause{5};

/// Keeps the socket out of child processes that are started later.
void close_on_exec(int descriptor) { ::fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

Tcp::endpoint listening_endpoint(const std::string& text) {
  const Address address = parse_address(text, "--monitor");
  if (!address.has_port) {
    throw InputError(fmt::format("--monitor {}: expected [HOST:]PORT, such as 8080", text));
  }
  return {asio::ip::make_address(require_ip(address.host, "--monitor")), address.port};
}

Response response_of(http::status status, HttpContent content) {
  Response response(status, /*version=*/11, std::move(content.body));
  response.set(http::field::content_type, std::string(content.type));
  response.set(http::field::cache_control, "no-store");
  response.set(http::field::allow, "GET, HEAD");
  response.set("X-Content-Type-Options", "nosniff");
  response.keep_alive(false);
  response.prepare_payload();
  return response;
}

Response refusal(http::status status) {
  return response_of(status, {"text/plain", std::string{http::obsolete_reason(status)} + '\n'});
}

bool is_own_host(std::string_view header, const HttpAddress& address) try {
  if (header.empty()) return true;  // A browser always sends one.
  const std::string host = parse_address(header, "Host").host;
  const auto is_named = [&host](const std::string& name) {
    return boost::beast::iequals(host, name) || boost::beast::iequals(host, name + '.');
  };
  // No site can make an IP address its own.
  return is_ip(host) || is_localhost(host) || is_named(host_name()) ||
         is_named(parse_address(address.listen, "--monitor").host) ||
         std::ranges::any_of(address.names, is_named);
} catch (const InputError&) {
  return false;
}

}  // namespace

/// Shared with the operations under way, which may outlive the server.
class HttpServer::Listener : public std::enable_shared_from_this<Listener> {
  /// One request and its response.
  struct Client {
    explicit Client(Tcp::socket accepted)
        : socket(std::move(accepted)), deadline(socket.get_executor(), kClientDeadline) {
      parser.header_limit(kLargestRequest);
    }

    void close() {
      ErrorCode ignored;
      socket.close(ignored);
      deadline.cancel();
    }

    [[nodiscard]] bool is_over_loopback() const {
      ErrorCode error;
      const Tcp::endpoint own = socket.local_endpoint(error);
      return error || is_loopback(own.address().to_string());
    }

    Tcp::socket socket;
    asio::steady_timer deadline;
    boost::beast::flat_buffer buffer{kLargestRequest};
    http::request_parser<http::empty_body> parser;
    Response response;
    bool is_answered = false;
  };

 public:
  Listener(Tcp::acceptor acceptor, HttpAddress address, Handler handler)
      : acceptor_(std::move(acceptor)),
        pause_(acceptor_.get_executor()),
        address_(std::move(address)),
        handler_(std::move(handler)) {
    close_on_exec(acceptor_.native_handle());
  }

  [[nodiscard]] Tcp::endpoint endpoint() const { return acceptor_.local_endpoint(); }

  void accept() {
    acceptor_.async_accept([self = shared_from_this()](ErrorCode error, Tcp::socket socket) {
      if (!self->acceptor_.is_open()) return;
      if (!error) self->admit(std::make_shared<Client>(std::move(socket)));
      self->pause_then_accept();
    });
  }

  void stop() {
    ErrorCode ignored;
    acceptor_.close(ignored);
    pause_.cancel();
    for (const auto& client : clients_) client->close();
    clients_.clear();
  }

  [[nodiscard]] bool is_writing() const {
    return std::ranges::any_of(clients_, [](const auto& client) {
      return client->is_answered && client->socket.is_open();
    });
  }

 private:
  void pause_then_accept() {
    pause_.expires_after(kMinPause + kPausePerWork * std::exchange(work_, {}));
    pause_.async_wait([self = shared_from_this()](ErrorCode error) {
      if (!error) self->accept();
    });
  }

  /// The oldest client makes room, so that idle ones cannot lock the others out.
  void admit(const std::shared_ptr<Client>& client) {
    close_on_exec(client->socket.native_handle());
    clients_.remove_if([](const auto& other) { return !other->socket.is_open(); });
    if (clients_.size() >= kMaxClients) clients_.front()->close();
    clients_.push_back(client);
    client->deadline.async_wait([client](ErrorCode /*error*/) { client->close(); });
    http::async_read(client->socket, client->buffer, client->parser,
                     [self = shared_from_this(), client](ErrorCode error, std::size_t /*bytes*/) {
                       if (client->socket.is_open()) self->reply(client, !error);
                     });
  }

  void reply(const std::shared_ptr<Client>& client, bool is_well_formed) {
    const Clock::time_point start = Clock::now();
    const Request& request = client->parser.get();
    client->response = is_well_formed ? answer(*client) : refusal(http::status::bad_request);
    client->is_answered = true;
    if (request.method() == http::verb::head) client->response.body().clear();
    http::async_write(client->socket, client->response,
                      [client](ErrorCode /*error*/, std::size_t /*bytes*/) { client->close(); });
    work_ += Clock::now() - start;
  }

  [[nodiscard]] Response answer(const Client& client) const {
    const Request& request = client.parser.get();
    const auto host = request[http::field::host];
    if ((client.is_over_loopback() || !address_.names.empty()) &&
        !is_own_host({host.data(), host.size()}, address_)) {
      return response_of(http::status::forbidden,
                         {"text/plain", "Unknown host name; allow it with --monitor-name NAME\n"});
    }
    if (request.method() != http::verb::get && request.method() != http::verb::head) {
      return refusal(http::status::method_not_allowed);
    }
    std::optional<HttpContent> content =
        handler_({request.target().data(), request.target().size()});
    return content ? response_of(http::status::ok, *std::move(content))
                   : refusal(http::status::not_found);
  }

  Tcp::acceptor acceptor_;
  asio::steady_timer pause_;
  HttpAddress address_;
  Handler handler_;
  std::list<std::shared_ptr<Client>> clients_;
  Clock::duration work_{};  ///< Since the last pause.
};

HttpServer::HttpServer(asio::io_context& loop, const HttpAddress& address, Handler handler)
    : loop_(loop) {
  try {
    listener_ = std::make_shared<Listener>(Tcp::acceptor(loop, listening_endpoint(address.listen)),
                                           address, std::move(handler));
  } catch (const boost::system::system_error& error) {
    throw InputError(fmt::format(
        "--monitor {}: cannot listen there: {}. Choose another address, or port 0 for a free one",
        address.listen, error.code().message()));
  }
  listener_->accept();
}

HttpServer::~HttpServer() { listener_->stop(); }

void HttpServer::linger(std::chrono::milliseconds longest, const std::function<bool()>& is_done) {
  const Clock::time_point deadline = Clock::now() + longest;
  while ((!is_done() || listener_->is_writing()) && loop_.run_one_until(deadline) > 0) continue;
}

std::string HttpServer::url() const {
  const Tcp::endpoint endpoint = listener_->endpoint();
  const std::string host = endpoint.address().to_string();
  return fmt::format("http://{}:{}/", endpoint.address().is_v6() ? '[' + host + ']' : host,
                     endpoint.port());
}

}  // namespace nashnet
