#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <zmq.hpp>

#include "transport/keys.hpp"

// ZeroMQ with safe defaults: no endless linger, bounded frames, no exception on a signal.
namespace nashnet {

zmq::context_t make_context();

/// A peer that sends a larger frame is cut off.
inline constexpr std::int64_t kLargestFrame = std::int64_t{128} << 20U;

zmq::socket_t make_socket(zmq::context_t& context, zmq::socket_type type);

/// Binds, and returns the endpoint with the port that was chosen. With a key, only clients that
/// the context's ZapAuthenticator admits get in. Throws InputError.
std::string listen(zmq::socket_t& socket, const std::string& endpoint,
                   const std::optional<KeyPair>& key);
/// Throws RunError if `endpoint` or `server_key` is malformed.
void connect_to(zmq::socket_t& socket, const std::string& endpoint,
                const std::optional<KeyPair>& key, const std::string& server_key);

/// Never waits; false if the frame was not queued.
bool send(zmq::socket_t& socket, std::string_view frame,
          zmq::send_flags flags = zmq::send_flags::none);
/// The same, but a large frame is handed over and not copied.
bool send_without_copy(zmq::socket_t& socket, std::string frame);
/// False if nothing came in time.
bool receive(zmq::socket_t& socket, zmq::message_t& frame,
             zmq::recv_flags flags = zmq::recv_flags::dontwait);

bool has_input(zmq::socket_t& socket);
/// Becomes readable on new input, but only once the socket has been read to the end since its last
/// use.
int descriptor_of(zmq::socket_t& socket);

/// The public key that the sender of `frame` proved to have; empty without CURVE.
std::string_view authenticated_key(zmq::message_t& frame);

}  // namespace nashnet
