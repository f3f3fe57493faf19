#include "agent/control_channel.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <array>
#include <utility>

#include "core/error.hpp"
#include "proto/player_list.hpp"

namespace nashnet {
namespace {

constexpr Seconds kInitialHeartbeat{0.25};
constexpr Seconds kInitialReconnectDelay{1};
/// How long an agent that was told to stop stays for a checkpoint.
constexpr Seconds kShutdownGrace{3};

constexpr auto kRelaxed = std::memory_order_relaxed;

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
  dropped_.store(machine->dropped(), kRelaxed);
}

void ControlChannel::stop() {
  if (!thread_.joinable()) return;
  has_ended_ = true;
  ::eventfd_write(control_wakeup_.get(), 1);
  thread_.join();
}

void ControlChannel::close(const std::string& error, bool is_final) {
  stop();
  if ((timeout_ || run_ != 0) && !options_.has_parent_died()) {
    wire::ToCoordinator message;
    message.mutable_farewell()->set_complaint(error);
    message.mutable_farewell()->set_is_final(is_final);
    client_.send(std::move(message));
    client_.linger();
  }
  if (error_) std::rethrow_exception(error_);
}

void ControlChannel::serve() {
  check_stop_request();
  while (!has_ended_) {
    if (shutdown_deadline_ && now_ >= *shutdown_deadline_) return end();
    std::unique_lock lock(client_mutex_);
    if (now_ >= next_heartbeat_) send_heartbeat();
    while (std::optional<wire::ToAgent> command = client_.receive())
      handle_message(std::move(*command));
    if (data_.authenticator() != nullptr) refused_ += data_.authenticator()->serve();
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
  const auto longest = std::chrono::ceil<std::chrono::milliseconds>(next_heartbeat_ - now_);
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
  if (command.has_echo()) {
    timeout_ = Seconds{command.echo().timeout()};
    heartbeat_ = Seconds{command.echo().heartbeat()};
    next_heartbeat_ = std::min(next_heartbeat_, now_ + heartbeat_);
    return;
  }
  if (command.has_welcome()) {
    if (end_position(command.welcome()) >= command.welcome().players()) run_ = command.run();
    // It stays this player, also for a coordinator that restarts: it must see no second cost.
    player_ = command.welcome().player();
    players_ = command.welcome().players();
  }
  const bool is_grant = command.has_grant();
  const std::scoped_lock lock(commands_mutex_);
  commands_.push_back(std::move(command));
  has_commands_ = true;
  // A player that waits for a neighbour has rounds left, and will find the grant by itself.
  if (!is_grant || awaited_ < 0) nashnet::send(player_wakeup_, "");
}

void ControlChannel::check_stop_request() {
  if (options_.has_parent_died()) throw RunError("the coordinator has died");
  if (!options_.poll_stop || !options_.poll_stop()) return;
  shutdown_deadline_ = now_ + (shutdown_deadline_ || run_ == 0 ? Seconds{0} : kShutdownGrace);
  next_heartbeat_ = now_;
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
        client_.address(), limit.count(),
        client_.is_local() || client_.ip() ? "" : " (no host has that name)"));
  }
  const Seconds reconnect_after = timeout_ ? retry_threshold(*timeout_, heartbeat_)
                                           : std::max(kInitialReconnectDelay, silence / 2);
  if (client_.is_local() || now_ - std::max(last_contact_, connected_at_) < reconnect_after) return;
  log_.debug("no message from the coordinator; reconnecting");
  client_.reconnect();
  contact_ = data_.contact(client_.ip());
  connected_at_ = next_heartbeat_ = now_;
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
  presence.set_is_leaving(shutdown_deadline_.has_value());
  presence.set_dropped(dropped_.load(kRelaxed) + refused_);
  client_.send(std::move(message));
}

void ControlChannel::end() {
  has_ended_ = true;
  next_heartbeat_ = now_;
  nashnet::send(player_wakeup_, "");
}

}  // namespace nashnet
