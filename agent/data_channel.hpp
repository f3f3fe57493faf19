#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "agent/agent.hpp"
#include "transport/authentication.hpp"
#include "transport/control_client.hpp"
#include "transport/tcp_listener.hpp"

namespace nashnet {

/// An agent's data plane: one socket that its in-neighbours send to, and one for each listener.
class DataChannel {
 public:
  /// Listens beside a local coordinator's socket, or else on TCP. Throws InputError.
  DataChannel(zmq::context_t& context, const AgentOptions& options, const ControlClient& client);
  DataChannel(const DataChannel&) = delete;
  DataChannel& operator=(const DataChannel&) = delete;
  ~DataChannel();

  /// Where others reach this agent, given the coordinator's address. Safe from any thread.
  [[nodiscard]] std::optional<wire::Contact> contact(
      const std::optional<std::string>& coordinator_ip) const;
  /// Null if the run has no keys.
  [[nodiscard]] ZapAuthenticator* authenticator() {
    return authenticator_ ? &*authenticator_ : nullptr;
  }
  /// Changes whenever bytes come from another host. Safe from any thread.
  [[nodiscard]] std::uint64_t bytes_received() const { return tcp_ ? tcp_->bytes_received() : 0; }
  /// An empty frame sent here ends `await`.
  static constexpr const char* kWakeupEndpoint = "inproc://wakeup";

  void set_neighbours(const std::vector<wire::Contact>& listeners,
                      std::set<std::string> sender_keys, bool is_restore);
  void send_state(std::size_t listener, std::string state);
  bool receive(zmq::message_t& frame);
  /// Waits for a frame, but not for long.
  bool await(zmq::message_t& frame);
  bool await(zmq::message_t& frame, Seconds longest);
  /// For senders that do not wait for their listeners: a State that finds a full queue is dropped.
  void limit_queues() { are_queues_limited_ = true; }

 private:
  void listen_on_tcp(const AgentOptions& options, const ControlClient& client);
  void avoid_own_name(Address& bound, const std::string& coordinator);

  struct Listener {
    wire::Contact contact;
    zmq::socket_t socket;  ///< Opened by the first state, when the other end is ready for it.
  };

  zmq::context_t& context_;
  std::optional<KeyPair> key_;
  std::optional<ZapAuthenticator> authenticator_;
  zmq::socket_t incoming_;
  std::optional<TcpListener> tcp_;
  bool are_queues_limited_ = false;
  std::string socket_file_;
  Address advertised_;
  bool is_beside_coordinator_ = false;
  std::vector<Listener> listeners_;
};

}  // namespace nashnet
