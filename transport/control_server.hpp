#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/logger.hpp"
#include "transport/address.hpp"
#include "transport/authentication.hpp"

namespace nashnet {

/// The coordinator's one socket, to which every agent connects.
class ControlServer {
 public:
  /// Throws InputError if it cannot listen, or may not open a connection for each of `players`.
  ControlServer(const std::string& endpoint, const std::optional<KeyPair>& key, std::size_t players,
                Logger& log);

  /// Delivers some of the messages that have come. Once it has returned false, `descriptors`
  /// tell of the next one, unless something is sent in between: ZeroMQ signals only edges.
  bool serve(const std::function<void(const Route&, std::string_view)>& deliver);
  void send(const Route& route, std::string_view bytes);

  /// Connections that were rejected, and messages of the wrong shape, since the last call.
  std::uint64_t take_rejections();
  [[nodiscard]] std::vector<int> descriptors();
  [[nodiscard]] const std::string& endpoint() const { return endpoint_; }

 private:
  Logger& log_;
  zmq::context_t context_ = make_context();
  std::optional<ZapAuthenticator> authenticator_;
  zmq::socket_t socket_;
  std::optional<HandshakeMonitor> monitor_;
  std::string endpoint_;
  std::uint64_t malformed_ = 0;
  bool has_warned_ = false;
};

}  // namespace nashnet
