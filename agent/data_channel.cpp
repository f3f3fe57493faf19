#include "agent/data_channel.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "proto/convert.hpp"

namespace nashnet {
namespace {

constexpr int kLongestWaitMilliseconds = 1000;
/// Bounds what one sender can make this process hold. Its own queue takes the rest.
constexpr int kQueuedFrames = 64;
constexpr int kLimitedQueue = 16;

}  // namespace

DataChannel::DataChannel(zmq::context_t& context, const AgentOptions& options,
                         const ControlClient& client)
    : context_(context), incoming_(make_socket(context, zmq::socket_type::pull)) {
  // Each agent has keys of its own, so that none can impersonate another.
  if (options.security.key) {
    key_ = make_key_pair();
    authenticator_.emplace(context);
  }
  incoming_.set(zmq::sockopt::rcvtimeo, kLongestWaitMilliseconds);
  incoming_.set(zmq::sockopt::rcvhwm, kQueuedFrames);
  incoming_.bind(kWakeupEndpoint);
  if (!client.is_local()) {
    listen_on_tcp(options, client);
    return;
  }
  const std::filesystem::path beside = client.address().substr(kIpcScheme.size());
  socket_file_ = beside.parent_path() / fmt::format("{:016x}", fresh_id());
  listen(incoming_, std::string(kIpcScheme) + socket_file_, key_);
}

DataChannel::~DataChannel() {
  if (!socket_file_.empty()) ::unlink(socket_file_.c_str());
}

// Where this machine's name means loopback, that is no address to give to other hosts.
void DataChannel::avoid_own_name(Address& bound, const std::string& coordinator) {
  if (is_own_name(bound.host)) bound.host = "0.0.0.0";
  const bool was_named = is_own_name(advertised_.host);
  if (was_named) advertised_.host.clear();
  if (!advertised_.host.empty() || !(bound.host.empty() || is_wildcard(bound.host))) return;
  is_beside_coordinator_ = is_own_name(coordinator);
  if (is_beside_coordinator_ || (was_named && is_loopback(resolve(coordinator).value_or("")))) {
    advertised_.host = first_external_ip().value_or("");
    is_beside_coordinator_ = is_beside_coordinator_ && !advertised_.host.empty();
  }
}

void DataChannel::listen_on_tcp(const AgentOptions& options, const ControlClient& client) {
  Address bound = options.bind.empty() ? Address{} : parse_address(options.bind, "--bind");
  if (!options.advertise.empty()) advertised_ = parse_address(options.advertise, "--advertise");
  if (options.security.allows_other_hosts()) avoid_own_name(bound, client.host());
  if (!advertised_.host.empty()) advertised_.host = require_ip(advertised_.host, "--advertise");

  if (bound.host.empty()) {
    const std::string known_as =
        advertised_.host.empty() ? client.ip().value_or("") : advertised_.host;
    const char* everywhere = known_as.find(':') == std::string::npos ? "0.0.0.0" : "::";
    bound.host = is_loopback(known_as) ? known_as : everywhere;
  }
  const std::string ip = options.security.listening_ip(bound.host, "--bind");
  tcp_.emplace(context_, incoming_, tcp_endpoint(ip, bound.port), key_);

  if (advertised_.host.empty() && !is_wildcard(ip)) advertised_.host = ip;
  if (advertised_.port == 0) advertised_.port = tcp_->port();
}

std::optional<wire::Contact> DataChannel::contact(
    const std::optional<std::string>& coordinator_ip) const {
  wire::Contact contact;
  if (key_) contact.set_key(key_->public_key);
  if (!socket_file_.empty()) {
    contact.set_endpoint(std::string(kIpcScheme) + socket_file_);
    return contact;
  }
  std::optional<std::string> ip;
  if (!advertised_.host.empty()) {
    ip = advertised_.host;
  } else if (coordinator_ip) {
    ip = own_ip_towards(*coordinator_ip);
  }
  if (!ip) return std::nullopt;
  contact.set_endpoint(tcp_endpoint(*ip, advertised_.port));
  contact.set_is_beside_coordinator(is_beside_coordinator_);
  return contact;
}

void DataChannel::set_neighbours(const std::vector<wire::Contact>& listeners,
                                 std::set<std::string> sender_keys, bool is_restore) {
  if (authenticator_) authenticator_->allow_only(std::move(sender_keys));
  std::map<std::string, zmq::socket_t> open;
  for (Listener& earlier : std::exchange(listeners_, {})) {
    // A restore follows a fault, which may have been a connection that broke without being closed.
    if (!is_restore) open[earlier.contact.endpoint()] = std::move(earlier.socket);
  }
  for (const wire::Contact& contact : listeners) {
    listeners_.push_back({contact, std::move(open[contact.endpoint()])});
  }
}

void DataChannel::send_state(std::size_t listener, std::string state) {
  auto& [contact, socket] = listeners_[listener];
  if (!socket) {
    socket = make_socket(context_, zmq::socket_type::push);
    // In lockstep no limit is needed: a sender soon waits for a listener that has stopped.
    socket.set(zmq::sockopt::sndhwm, are_queues_limited_ ? kLimitedQueue : 0);
    connect_to(socket, contact.endpoint(), key_, contact.key());
  }
  send_without_copy(socket, std::move(state));
}

bool DataChannel::receive(zmq::message_t& frame) { return nashnet::receive(incoming_, frame); }

bool DataChannel::await(zmq::message_t& frame) {
  return nashnet::receive(incoming_, frame, zmq::recv_flags::none);
}

bool DataChannel::await(zmq::message_t& frame, Seconds longest) {
  const double milliseconds =
      std::clamp<double>(std::ceil(1000 * longest.count()), 0, kLongestWaitMilliseconds);
  incoming_.set(zmq::sockopt::rcvtimeo, static_cast<int>(milliseconds));
  const bool has_come = await(frame);
  incoming_.set(zmq::sockopt::rcvtimeo, kLongestWaitMilliseconds);
  return has_come;
}

}  // namespace nashnet
