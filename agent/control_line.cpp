#include "agent/control_line.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <spdlog/spdlog.h>
#include <sys/eventfd.h>

#include <array>
#include <utility>

#include "core/error.hpp"

namespace nashnet {
namespace {

constexpr Seconds kFirstBeats{0.25};
constexpr Seconds kFirstRedials{1};
/// How long an agent that was told to stop stays for a checkpoint.
constexpr Seconds kLeavingGrace{3};
/// The death of a parent is signalled, so its silence means only that it is busy.
constexpr Seconds kPatienceWithParent{120};

constexpr auto kRelaxed = std::memory_order_relaxed;

}  // namespace

ControlLine::ControlLine(zmq::context_t& context, const AgentOptions& options, Caller& caller,
                         Links& links, Signals& signals)
    : options_(options),
      caller_(caller),
      links_(links),
      signals_(signals),
      doorbell_(make_socket(context, zmq::socket_type::push)),
      alarm_(::eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)),
      player_(options.player),
      contact_(links.contact(caller.ip())) {
  doorbell_.connect(Links::kDoorbell);
  thread_ = std::thread([this] {
    try {
      serve();
    } catch (...) {
      failure_ = std::current_exception();
      end();
    }
  });
}

std::vector<wire::ToAgent> ControlLine::take_orders() {
  const std::scoped_lock lock(orders_mutex_);
  has_orders_ = false;
  return std::exchange(orders_, {});
}

void ControlLine::send(wire::ToCoordinator message) {
  const std::scoped_lock lock(caller_mutex_);
  caller_.send(std::move(message));
  // Sending may have swallowed the one notice that would have woken the line's thread.
  if (has_input(caller_.socket())) ::eventfd_write(alarm_.get(), 1);
}

void ControlLine::show_waiting(const Seat* seat) {
  is_busy_.store(false, kRelaxed);
  if (seat == nullptr) return;
  round_.store(seat->round(), kRelaxed);
  // Not relaxed: either `follow` sees this, or the player's next `has_orders` sees the order.
  awaited_ = seat->awaited() ? static_cast<std::int64_t>(*seat->awaited()) : -1;
  dropped_.store(seat->dropped(), kRelaxed);
}

void ControlLine::stop() {
  if (!thread_.joinable()) return;
  has_ended_ = true;
  ::eventfd_write(alarm_.get(), 1);
  thread_.join();
}

int ControlLine::close(const std::string& complaint) {
  stop();
  if ((timeout_ || run_ != 0) && !signals_.is_orphaned()) {
    wire::ToCoordinator message;
    message.mutable_farewell()->set_complaint(complaint);
    caller_.send(std::move(message));
    caller_.linger();
  }
  if (failure_) std::rethrow_exception(failure_);
  return signal_;
}

void ControlLine::serve() {
  heed_signals();
  while (!has_ended_) {
    if (leave_by_ && now_ >= *leave_by_) return end();
    std::unique_lock lock(caller_mutex_);
    if (now_ >= next_beat_) beat();
    while (std::optional<wire::ToAgent> order = caller_.receive()) follow(std::move(*order));
    if (links_.gate() != nullptr) refused_ += links_.gate()->serve();
    if (!has_ended_) mind_silence();
    const int coordinator = descriptor_of(caller_.socket());
    lock.unlock();
    wait(coordinator);
  }
}

// Both sockets have just been read to the end, as their edge-triggered descriptors require.
void ControlLine::wait(int coordinator) {
  Gate* gate = links_.gate();
  std::array<pollfd, 4> watched{{{alarm_.get(), POLLIN},
                                 {signals_.descriptor(), POLLIN},
                                 {coordinator, POLLIN},
                                 {gate != nullptr ? descriptor_of(gate->socket()) : -1, POLLIN}}};
  const auto longest = std::chrono::ceil<std::chrono::milliseconds>(next_beat_ - now_);
  ::poll(watched.data(), watched.size(), static_cast<int>(longest.count()));
  now_ = clock_.tick(2 * longest);
  eventfd_t ignored = 0;
  if (watched[0].revents != 0) ::eventfd_read(alarm_.get(), &ignored);
  if (watched[1].revents != 0) heed_signals();
}

void ControlLine::follow(wire::ToAgent order) {
  heard_ = now_;
  if (order.has_refusal()) {
    throw InputError(fmt::format("the coordinator refused: {}", order.refusal().reason()));
  }
  if (order.has_goodbye()) {
    // Failing is what makes a restart policy bring the agent back for the resumed run.
    if (order.goodbye().is_unfinished() && !options_.parent && signal_ == 0) {
      throw RunError("the coordinator was stopped before the run ended");
    }
    if (!has_ended_) options_.on_news("leaving: " + order.goodbye().reason());
    end();
    return;
  }
  if (order.has_echo()) {
    timeout_ = Seconds{order.echo().timeout()};
    heartbeat_ = Seconds{order.echo().heartbeat()};
    next_beat_ = std::min(next_beat_, now_ + heartbeat_);
    return;
  }
  if (order.has_welcome()) {
    run_ = order.run();
    // It stays this player, also for a coordinator that restarts: it must see no second cost.
    player_ = order.welcome().player();
  }
  const bool is_grant = order.has_grant();
  const std::scoped_lock lock(orders_mutex_);
  orders_.push_back(std::move(order));
  has_orders_ = true;
  // A player that waits for a neighbour has rounds left, and will find the grant by itself.
  if (!is_grant || awaited_ < 0) nashnet::send(doorbell_, "");
}

void ControlLine::heed_signals() {
  const std::optional<int> signal = signals_.take();
  if (signals_.is_orphaned()) throw RunError("the coordinator has died");
  if (!signal) return;
  signal_ = *signal;
  leave_by_ = now_ + (leave_by_ || run_ == 0 ? Seconds{0} : kLeavingGrace);
  next_beat_ = now_;
}

void ControlLine::mind_silence() {
  const Seconds silence = now_ - heard_;
  Seconds patience = timeout_.value_or(options_.wait);
  if (options_.parent) patience = std::max(patience, kPatienceWithParent);
  if (silence > patience && timeout_) {
    throw RunError(fmt::format("the coordinator at {} has been silent for {:g} s",
                               caller_.address(), patience.count()));
  }
  if (silence > patience) {
    throw RunError(fmt::format(
        "no coordinator answered at {} within {:g} s{}; check its --listen address, or give this "
        "agent a longer --wait",
        caller_.address(), patience.count(),
        caller_.is_local() || caller_.ip() ? "" : " (no host has that name)"));
  }
  const Seconds redial_after =
      timeout_ ? suspicious_silence(*timeout_, heartbeat_) : std::max(kFirstRedials, silence / 2);
  if (caller_.is_local() || now_ - std::max(heard_, dialled_) < redial_after) return;
  spdlog::debug("no word from the coordinator; dialling again");
  caller_.redial();
  contact_ = links_.contact(caller_.ip());
  dialled_ = next_beat_ = now_;
}

void ControlLine::beat() {
  const Seconds first_beats = caller_.is_local() ? 20 * kFirstBeats : kFirstBeats;
  next_beat_ = now_ + (timeout_ ? heartbeat_ : first_beats);
  if (!contact_) return;
  wire::ToCoordinator message;
  message.set_run(run_);
  wire::Presence& presence = *message.mutable_presence();
  presence.set_player(player_);
  presence.set_pid(::getpid());
  presence.set_host(host_name());
  *presence.mutable_contact() = *contact_;
  presence.set_brings_cost(static_cast<bool>(options_.private_cost));
  presence.set_round(round_.load(kRelaxed));
  presence.set_is_busy(is_busy_.load(kRelaxed));
  if (const std::int64_t awaited = awaited_.load(kRelaxed); awaited >= 0) {
    presence.set_awaited(static_cast<std::uint32_t>(awaited));
  }
  presence.set_is_leaving(leave_by_.has_value());
  presence.set_dropped(dropped_.load(kRelaxed) + refused_);
  caller_.send(std::move(message));
}

void ControlLine::end() {
  has_ended_ = true;
  next_beat_ = now_;
  nashnet::send(doorbell_, "");
}

}  // namespace nashnet
