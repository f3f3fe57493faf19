#include "agent/control_channel.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.hpp"
#include "proto/build.hpp"
#include "proto/player_list.hpp"

namespace nashnet {
namespace {

constexpr Seconds kInitialHeartbeat{0.25};
constexpr Seconds kInitialReconnectDelay{1};
constexpr Seconds kFirstAnswerTime{10};
/// An agent that was told to stop stays for a checkpoint: this long after its last round, and at
/// most for the timeout.
constexpr Seconds kShutdownGrace{3};
/// For a computation to end once the agent has, and then for its Farewell to leave.
constexpr Seconds kStuckAfter{1};
constexpr Seconds kFarewellTime{0.2};
constexpr std::size_t kRoundTripsKept = 8;
constexpr int kTransferChecksPerHeartbeat = 4;

constexpr auto kRelaxed = std::memory_order_relaxed;

/// The coordinator's host may have several addresses, and this agent knows one that it can reach.
void locate_listeners(wire::Setup& setup, const std::string& coordinator_ip) {
  for (wire::Contact& listener : *setup.mutable_listeners()) {
    // Such a listener is on IPv4.
    if (!listener.is_beside_coordinator() || coordinator_ip.find(':') != std::string::npos)
      continue;
    const std::uint16_t port = parse_address(listener.endpoint(), "a listener").port;
    listener.set_endpoint(tcp_endpoint(coordinator_ip, port));
  }
  for (wire::Setup& next : *setup.mutable_following()) locate_listeners(next, coordinator_ip);
}

}  // namespace

ControlChannel::ControlChannel(zmq::context_t& context, const AgentOptions& options,
                               ControlClient& client, DataChannel& data, Logger& log)
    : options_(options),
      client_(client),
      data_(data),
      log_(log),
      player_wakeup_(make_socket(context, zmq::socket_type::push)),
      control_wakeup_(::eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)),
      player_(options.player),
      players_(options.players.value_or(0)),
      contact_(data.contact(client.ip())) {
  player_wakeup_.connect(DataChannel::kWakeupEndpoint);
  thread_ = std::thread([this] {
    try {
      serve();
    } catch (...) {
      error_ = std::current_exception();
      end();
    }
    if (options_.on_stuck) await_player();
  });
}

std::vector<wire::ToAgent> ControlChannel::take_commands() {
  const std::scoped_lock lock(commands_mutex_);
  has_commands_ = false;
  return std::exchange(commands_, {});
}

void ControlChannel::send(wire::ToCoordinator message) {
  const std::scoped_lock lock(client_mutex_);
  client_.send(std::move(message));
  // Sending may have consumed the edge that would have woken the control thread.
  if (has_input(client_.socket())) ::eventfd_write(control_wakeup_.get(), 1);
}

void ControlChannel::set_waiting(const AgentStateMachine* machine) {
  is_busy_.store(false, kRelaxed);
  if (machine == nullptr) return;
  round_.store(machine->round(), kRelaxed);
  // Not relaxed: either `handle_message` sees this, or the next `has_commands` sees the command.
  awaited_ = machine->awaited() ? static_cast<std::int64_t>(*machine->awaited()) : -1;
  has_free_clock_ = machine->has_free_clock();
  dropped_.store(machine->dropped(), kRelaxed);
}

void ControlChannel::stop() {
  if (!thread_.joinable()) return;
  has_ended_ = true;
  is_closing_ = true;
  ::eventfd_write(control_wakeup_.get(), 1);
  thread_.join();
}

void ControlChannel::close(const std::string& error, bool is_final) {
  stop();
  send_farewell(error, is_final);
  if (error_) std::rethrow_exception(error_);
}

void ControlChannel::send_farewell(const std::string& error, bool is_final) {
  if ((!timeout_ && run_ == 0) || options_.has_parent_died()) return;
  wire::ToCoordinator message;
  wire::Farewell& farewell = *message.mutable_farewell();
  farewell.set_is_final(is_final);
  // An error may quote a private cost or constraint. The coordinator has all that its own children
  // have, and the same plug-in for the method as any agent.
  if (!error.empty() && (client_.is_local() || (is_final && !options_.private_cost))) {
    farewell.set_complaint(error);
  } else if (is_final) {
    farewell.set_complaint(
        fmt::format("the method of player {} has failed; its agent's log says why", player_));
  } else if (!error.empty() || error_) {
    farewell.set_complaint("its own log says why");
  }
  const std::scoped_lock lock(client_mutex_);
  client_.send(std::move(message));
  client_.linger();
}

void ControlChannel::serve() {
  check_stop_request();
  while (!has_ended_) {
    if (must_leave()) return end();
    std::unique_lock lock(client_mutex_);
    if (now_ >= next_heartbeat_) send_heartbeat();
    while (std::optional<wire::ToAgent> command = client_.receive())
      handle_message(std::move(*command));
    if (data_.authenticator() != nullptr) refused_ += data_.authenticator()->serve();
    if (!client_.is_local() && now_ >= next_transfer_check_) check_transfer();
    if (!has_ended_) check_timeout();
    const int coordinator = descriptor_of(client_.socket());
    lock.unlock();
    wait(coordinator);
  }
}

// Both sockets have just been read to the end, as their edge-triggered descriptors require.
void ControlChannel::wait(int coordinator) {
  ZapAuthenticator* authenticator = data_.authenticator();
  std::array<pollfd, 4> watched{
      {{control_wakeup_.get(), POLLIN},
       {options_.wakeup_descriptor, POLLIN},
       {coordinator, POLLIN},
       {authenticator != nullptr ? descriptor_of(authenticator->socket()) : -1, POLLIN}}};
  const Seconds next =
      client_.is_local() ? next_heartbeat_ : std::min(next_heartbeat_, next_transfer_check_);
  const auto longest = std::chrono::ceil<std::chrono::milliseconds>(next - now_);
  ::poll(watched.data(), watched.size(), static_cast<int>(longest.count()));
  now_ = clock_.tick(2 * longest);
  eventfd_t ignored = 0;
  if (watched[0].revents != 0) ::eventfd_read(control_wakeup_.get(), &ignored);
  check_stop_request();
}

void ControlChannel::handle_message(wire::ToAgent command) {
  last_contact_ = now_;
  if (command.has_refusal()) {
    throw InputError(fmt::format("the coordinator refused: {}", command.refusal().reason()));
  }
  if (command.has_goodbye()) {
    // Failing is what makes a restart policy bring the agent back for the resumed run.
    if (command.goodbye().is_unfinished() && !options_.parent && !shutdown_deadline_) {
      throw RunError("the coordinator was stopped before the run ended");
    }
    if (!has_ended_) log_.info("leaving: {}", command.goodbye().reason());
    end();
    return;
  }
  if (command.has_echo()) return handle_echo(command.echo());
  is_receiving_ = is_receiving_ || !command.has_grant();
  if (command.has_welcome()) {
    if (end_position(command.welcome()) >= command.welcome().players()) run_ = command.run();
    // It stays this player, also for a coordinator that restarts: it must see no second cost.
    player_ = command.welcome().player();
    players_ = command.welcome().players();
  }
  if (command.has_setup() && client_.ip())
    locate_listeners(*command.mutable_setup(), *client_.ip());
  const bool is_grant = command.has_grant();
  const std::scoped_lock lock(commands_mutex_);
  commands_.push_back(std::move(command));
  has_commands_ = true;
  // A player that waits for a neighbour has rounds left, and will find the grant by itself.
  if (!is_grant || awaited_ < 0 || has_free_clock_) nashnet::send(player_wakeup_, "");
}

void ControlChannel::handle_echo(const wire::Echo& echo) {
  // One that comes unasked does not know whether the network is congested.
  if (!timeout_ || echo.sent_at() != 0 || round_trips_.empty()) timeout_ = Seconds{echo.timeout()};
  heartbeat_ = Seconds{echo.heartbeat()};
  next_heartbeat_ = std::min(next_heartbeat_, now_ + heartbeat_);
  if (echo.sent_at() == 0) return;
  // The coordinator needs the first one to know how far ahead to grant.
  if (round_trips_.empty()) next_heartbeat_ = now_;
  if (round_trips_.size() == kRoundTripsKept) round_trips_.pop_front();
  round_trips_.push_back(stopwatch_.elapsed().count() - echo.sent_at());
}

void ControlChannel::check_transfer() {
  next_transfer_check_ =
      now_ + (timeout_ ? heartbeat_ : kInitialHeartbeat) / kTransferChecksPerHeartbeat;
  if (!client_.is_receiving()) return;
  is_receiving_ = true;
  last_contact_ = now_;
}

void ControlChannel::check_stop_request() {
  if (options_.has_parent_died()) throw RunError("the coordinator has died");
  if (!options_.poll_stop || !options_.poll_stop()) return;
  const Seconds longest = std::max(kShutdownGrace, timeout_.value_or(kShutdownGrace));
  shutdown_deadline_ = now_ + (shutdown_deadline_ || run_ == 0 ? Seconds{0} : longest);
  next_heartbeat_ = now_;
}

bool ControlChannel::must_leave() {
  if (!shutdown_deadline_) return false;
  const Round round = round_.load(kRelaxed);
  if (std::exchange(shutdown_round_, round) != round) shutdown_progress_ = now_;
  return now_ >= std::min(*shutdown_deadline_, shutdown_progress_ + kShutdownGrace);
}

void ControlChannel::check_timeout() {
  const Seconds silence = now_ - last_contact_;
  const Seconds limit = std::max(timeout_.value_or(options_.wait), options_.min_timeout);
  if (silence > limit && timeout_) {
    throw RunError(fmt::format("the coordinator at {} has been silent for {:g} s",
                               client_.address(), limit.count()));
  }
  if (silence > limit) {
    throw RunError(fmt::format(
        "no coordinator answered at {} within {:g} s{}; check its --listen address, or give this "
        "agent a longer --wait",
        client_.address(), limit.count(), client_.silence_hint()));
  }
  if (client_.is_local() || now_ - std::max(last_contact_, connected_at_) < reconnect_delay())
    return;
  log_.debug("no message from the coordinator; reconnecting");
  client_.reconnect();
  contact_ = data_.contact(client_.ip());
  connected_at_ = next_heartbeat_ = now_;
}

Seconds ControlChannel::reconnect_delay() const {
  if (timeout_) return retry_threshold(*timeout_, heartbeat_);
  const Seconds delay = std::max(kInitialReconnectDelay, (now_ - last_contact_) / 2);
  // Reconnecting would lose a Welcome that is on its way.
  return client_.is_connected() ? std::max(delay, kFirstAnswerTime) : delay;
}

void ControlChannel::send_heartbeat() {
  const Seconds initial_interval = client_.is_local() ? 20 * kInitialHeartbeat : kInitialHeartbeat;
  next_heartbeat_ = now_ + (timeout_ ? heartbeat_ : initial_interval);
  if (!contact_) return;
  wire::ToCoordinator message;
  message.set_run(run_);
  wire::Presence& presence = *message.mutable_presence();
  presence.set_player(player_);
  presence.set_players(players_);
  presence.set_can_be_worker(true);
  presence.set_pid(::getpid());
  presence.set_host(host_name());
  *presence.mutable_contact() = *contact_;
  presence.set_brings_cost(static_cast<bool>(options_.private_cost));
  for (const MethodKindPtr& kind : method_kinds()) {
    if (kind->checksum().empty()) continue;
    wire::PluginMethod& method = *presence.add_plugin_methods();
    method.set_name(kind->name());
    method.set_checksum(kind->checksum());
  }
  presence.set_round(round_.load(kRelaxed));
  presence.set_is_busy(is_busy_.load(kRelaxed));
  if (const std::int64_t awaited = awaited_.load(kRelaxed); awaited >= 0) {
    presence.set_awaited(static_cast<std::uint32_t>(awaited));
  }
  if (!client_.is_local()) {
    const std::uint64_t earlier = std::exchange(state_bytes_, data_.bytes_received());
    presence.set_is_receiving(std::exchange(is_receiving_, false) || state_bytes_ > earlier);
    presence.set_sent_at(stopwatch_.elapsed().count());
    if (!round_trips_.empty()) presence.set_round_trip(std::ranges::min(round_trips_));
    *presence.mutable_build() = this_build();
  }
  presence.set_is_leaving(shutdown_deadline_.has_value());
  presence.set_dropped(dropped_.load(kRelaxed) + refused_);
  client_.send(std::move(message));
}

void ControlChannel::end() {
  has_ended_ = true;
  next_heartbeat_ = now_;
  nashnet::send(player_wakeup_, "");
}

void ControlChannel::await_player() {
  constexpr std::chrono::milliseconds kPoll{100};
  for (const Seconds deadline = clock_.tick(kPoll) + kStuckAfter;
       clock_.tick(2 * kPoll) < deadline;) {
    if (is_closing_) return;
    pollfd wakeup{control_wakeup_.get(), POLLIN};
    eventfd_t ignored = 0;
    if (::poll(&wakeup, 1, kPoll.count()) > 0) ::eventfd_read(wakeup.fd, &ignored);
  }
  if (is_closing_) return;
  send_farewell("", /*is_final=*/false);
  std::this_thread::sleep_for(kFarewellTime);
  options_.on_stuck(error_);
}

}  // namespace nashnet
