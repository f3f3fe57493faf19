#include "agent/agent.hpp"

#include <unistd.h>

#include <filesystem>
#include <utility>

#include "agent/control_channel.hpp"
#include "agent/spin_wait.hpp"
#include "core/method/method_error.hpp"
#include "transport/socket_folder.hpp"

namespace nashnet {
namespace {

/// Under a free clock, in-neighbours that never pause cannot keep a player from stepping.
constexpr int kFramesAtOnce = 4096;

/// The round loop, which connects the state machine to real sockets.
class Agent final : AgentStateMachine::Transport {
 public:
  Agent(const AgentOptions& options, Logger& log)
      : options_(options),
        log_(log),
        client_(context_, options.coordinator, options.security.key),
        data_(context_, options, client_),
        control_(context_, options, client_, data_, log) {}

  void run() {
    try {
      while (!control_.has_ended()) {
        control_.set_busy(machine_ ? machine_->round() : 0);
        if (control_.has_commands()) handle_commands();
        if (machine_ && machine_->has_free_clock()) {
          play_freely();
        } else if (!machine_ || !machine_->advance()) {
          wait_for_state();
        }
      }
    } catch (const MethodError& error) {
      control_.close(error.what(), /*is_final=*/true);
      // On one machine the coordinator tells the user, once for all its agents.
      if (options_.coordinator.starts_with(kIpcScheme)) return;
      throw;
    } catch (const std::exception& error) {
      control_.close(error.what());
      throw;
    }
    control_.close("");
  }

 private:
  void handle_commands() {
    for (const wire::ToAgent& command : control_.take_commands()) {
      if (command.has_welcome() && (!machine_ || machine_->run() != command.run())) {
        join(command.run(), command.welcome());
      }
      if (machine_) machine_->handle_command(command);
    }
  }

  void join(std::uint64_t run, const wire::Welcome& welcome) {
    if (options_.on_assigned) options_.on_assigned(welcome.player());
    machine_.emplace(run, options_.private_cost, static_cast<AgentStateMachine::Transport&>(*this));
    if (welcome.has_free_clock()) data_.limit_queues();
    // Where the coordinator is on this machine, the other agents mostly are too.
    wants_hints_ =
        options_.owns_process && (client_.is_local() || is_loopback(client_.ip().value_or("")));
    worker_ = welcome.worker();
    workers_ = std::max(welcome.workers(), 1U);
    log_.info("joined as {} of {} players, playing {}",
              welcome.players() > 1 ? std::to_string(welcome.players()) : "one",
              std::max<std::int64_t>(welcome.share().players(), welcome.share().sizes_size()),
              welcome.share().method());
  }

  void wait_for_state() {
    control_.set_waiting(machine_ ? &*machine_ : nullptr);
    if (!control_.has_commands() && receive()) handle_frame();
  }

  void play_freely() {
    for (int left = kFramesAtOnce; left > 0 && data_.receive(frame_); --left) handle_frame();
    if (machine_->advance_freely(stopwatch_.elapsed())) return;
    control_.set_waiting(&*machine_);
    // The wake-up for either may have been among the frames above.
    if (control_.has_commands() || control_.has_ended()) return;
    const std::optional<Seconds> next_step = machine_->next_step();
    if (next_step ? data_.await(frame_, *next_step - stopwatch_.elapsed()) : data_.await(frame_)) {
      handle_frame();
    }
  }

  void handle_frame() {
    // An empty frame is only a wake-up.
    if (!machine_ || frame_.empty()) return;
    machine_->handle_state(frame_.to_string_view(),
                           options_.security.key ? authenticated_key(frame_) : "");
  }

  bool receive() {
    return (spin_wait_ && spin_wait_->spin_until([this] { return data_.receive(frame_); })) ||
           data_.await(frame_);
  }

  void set_neighbours(const std::vector<wire::Contact>& listeners,
                      std::set<std::string> sender_keys, bool is_restore) override {
    log_.debug("{} agents now listen to it", listeners.size());
    data_.set_neighbours(listeners, std::move(sender_keys), is_restore);
  }
  void send_state(std::size_t listener, std::string state) override {
    // Not sooner, because while agents are starting every yield is slow.
    if (wants_hints_ && !spin_wait_) spin_wait_.emplace(worker_, workers_);
    data_.send_state(listener, std::move(state));
  }
  void send_to_coordinator(wire::ToCoordinator message) override {
    control_.send(std::move(message));
  }

  const AgentOptions& options_;
  Logger& log_;
  zmq::context_t context_ = make_context();
  ControlClient client_;
  DataChannel data_;
  ControlChannel control_;
  std::optional<AgentStateMachine> machine_;
  std::size_t worker_ = 0;
  std::size_t workers_ = 1;
  bool wants_hints_ = false;
  std::optional<SpinWait> spin_wait_;
  Stopwatch stopwatch_;
  zmq::message_t frame_;
};

/// A coordinator that was killed could not remove its folder of sockets.
void remove_socket_folder(const std::string& coordinator) {
  if (!coordinator.starts_with(kIpcScheme)) return;
  const std::filesystem::path socket = coordinator.substr(kIpcScheme.size());
  SocketFolder::remove_if_stale(socket.parent_path());
}

}  // namespace

bool AgentOptions::has_parent_died() const { return parent && ::getppid() != *parent; }

void run_agent(const AgentOptions& options, Logger& log) try {
  Agent(options, log).run();
} catch (...) {
  if (options.has_parent_died()) remove_socket_folder(options.coordinator);
  throw;
}

}  // namespace nashnet
