#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "core/logger.hpp"
#include "core/types.hpp"
#include "transport/address.hpp"
#include "transport/authentication.hpp"
#include "transport/tcp.hpp"
#include "transport/tcp_listener.hpp"

namespace nashnet {

/// The coordinator's one socket, to which every agent connects.
class ControlServer {
 public:
  /// Throws InputError if it cannot listen, or may not open a connection for each of `players`.
  ControlServer(const std::string& endpoint, const std::optional<KeyPair>& key, std::size_t players,
                Logger& log);
  ControlServer(const ControlServer&) = delete;
  ControlServer& operator=(const ControlServer&) = delete;
  ~ControlServer();

  /// Starts a thread that sends `answer` to the peers whose heartbeats the owner cannot answer,
  /// because it is computing or because they are queued behind a long message.
  void keep_alive(std::string answer, Seconds heartbeat);

  /// Delivers some of the messages that have come. Once it has returned false, `descriptors`
  /// tell of the next one, unless something is sent in between: ZeroMQ signals only edges.
  bool serve(const std::function<void(const Route&, std::string_view)>& deliver);
  void send(const Route& route, std::string_view bytes);

  /// The peers from which part of a message has come since the last call.
  std::set<Route> take_transfers();
  /// Connections that were rejected, and messages of the wrong shape, since the last call.
  std::uint64_t take_rejections();
  [[nodiscard]] const std::vector<int>& descriptors() const { return descriptors_; }
  [[nodiscard]] const std::string& endpoint() const { return endpoint_; }

 private:
  struct Incoming {
    Route route;
    zmq::message_t frame;
  };
  struct Connection {
    Route route;
    TransferDetector transfer;
  };

  std::optional<Incoming> next_message();

  // With the mutex held.
  std::optional<Incoming> read_socket();
  void write_socket(const Route& route, std::string_view bytes);
  std::set<Route> fill_backlog();
  std::set<Route> find_transfers();

  Logger& log_;
  zmq::context_t context_ = make_context();
  std::optional<ZapAuthenticator> authenticator_;
  zmq::socket_t socket_;
  std::optional<TcpListener> listener_;
  std::string endpoint_;
  std::vector<int> descriptors_;
  bool has_warned_ = false;

  std::mutex mutex_;              ///< Guards both sockets, and what follows.
  std::deque<Incoming> backlog_;  ///< Read while the owner was computing.
  std::size_t backlog_bytes_ = 0;
  std::map<int, Connection> connections_;  ///< By descriptor; TCP only.
  std::set<Route> transfers_;
  std::uint64_t malformed_ = 0;
  bool was_served_ = false;
  bool is_stopping_ = false;
  std::condition_variable stop_;
  std::thread thread_;
};

}  // namespace nashnet
