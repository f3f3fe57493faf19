#pragma once

#include <cstdint>
#include <mutex>
#include <set>
#include <string>

#include "transport/socket.hpp"

namespace nashnet {

/// The ZAP handler of a context: decides which keys may connect to its CURVE sockets. Without one,
/// anybody who knew a server's public key could. It must exist before those sockets listen.
class ZapAuthenticator {
 public:
  explicit ZapAuthenticator(zmq::context_t& context);

  /// May be called from any thread.
  void allow_only(std::set<std::string> public_keys);
  /// Answers the requests that are waiting, and returns how many it refused.
  std::uint64_t serve();
  [[nodiscard]] zmq::socket_t& socket() { return socket_; }

 private:
  zmq::socket_t socket_;
  std::mutex mutex_;
  std::set<std::string> allowed_;
};

}  // namespace nashnet
