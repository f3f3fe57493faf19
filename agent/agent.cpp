#include "agent/agent.hpp"

#include <spdlog/spdlog.h>

#include <filesystem>
#include <utility>

#include "agent/control_line.hpp"
#include "agent/courtesy.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

/// The round loop, between a seat and the real sockets.
class Agent final : Seat::Wires {
 public:
  Agent(const AgentOptions& options, Signals& signals)
      : options_(options),
        caller_(context_, options.coordinator, options.security.key),
        links_(context_, options, caller_),
        line_(context_, options, caller_, links_, signals) {}

  int run() {
    try {
      while (!line_.has_ended()) {
        if (line_.has_orders()) obey_orders();
        if (!seat_ || !seat_->advance()) listen();
      }
    } catch (const std::exception& error) {
      line_.close(error.what());
      throw;
    }
    return line_.close("");
  }

 private:
  void obey_orders() {
    for (const wire::ToAgent& order : line_.take_orders()) {
      if (order.has_welcome()) {
        if (!seat_ || seat_->run() != order.run()) sit_down(order.run(), order.welcome());
      } else if (seat_) {
        seat_->obey(order);
      }
    }
  }

  void sit_down(std::uint64_t run, const wire::Welcome& welcome) {
    if (options_.on_seated) options_.on_seated(welcome.player());
    std::shared_ptr<Cost> private_cost;
    if (options_.private_cost) {
      const Share share = decode(welcome.share());
      private_cost = options_.private_cost(list_of(welcome.names()), share.layout, share.self);
    }
    seat_.emplace(run, welcome, std::move(private_cost), static_cast<Seat::Wires&>(*this));
    options_.on_news(fmt::format("joined as one of {} players, playing {}",
                                 welcome.share().sizes_size(), welcome.share().method()));
  }

  void listen() {
    line_.show_waiting(seat_ ? &*seat_ : nullptr);
    if (line_.has_orders() || !receive()) return;
    line_.show_busy();
    // An empty frame is the doorbell.
    if (!seat_ || frame_.empty()) return;
    seat_->hear(frame_.to_string_view(), options_.security.key ? proven_key(frame_) : "");
  }

  bool receive() {
    return (courtesy_ && courtesy_->give_way_until([this] { return links_.receive(frame_); })) ||
           links_.await(frame_);
  }

  void rewire(const wire::Setup& setup) override {
    spdlog::debug("from round {} it hears {} players and is heard by {}", setup.round(),
                  setup.in_neighbours_size(), setup.listeners_size());
    links_.rewire(setup);
  }
  void tell_listeners(std::string_view state) override {
    // Not sooner, because while agents are starting the core is always slow to come back.
    if (options_.parent && !courtesy_) {
      courtesy_.emplace(seat_->share().self, seat_->share().layout.players());
    }
    links_.tell_listeners(state);
  }
  void tell_coordinator(wire::ToCoordinator message) override { line_.send(std::move(message)); }

  const AgentOptions& options_;
  zmq::context_t context_ = make_context();
  Caller caller_;
  Links links_;
  ControlLine line_;
  std::optional<Seat> seat_;
  std::optional<Courtesy> courtesy_;
  zmq::message_t frame_;
};

/// A coordinator that was killed could not remove its folder of sockets.
void clear_up_after(const std::string& coordinator) {
  if (!coordinator.starts_with(kIpcScheme)) return;
  const std::filesystem::path socket = coordinator.substr(kIpcScheme.size());
  std::error_code ignored;
  if (std::filesystem::is_socket(socket, ignored)) std::filesystem::remove(socket, ignored);
  // This works for the last agent to leave.
  std::filesystem::remove(socket.parent_path(), ignored);
}

}  // namespace

int run_agent(const AgentOptions& options) {
  Signals signals(options);
  try {
    return Agent(options, signals).run();
  } catch (...) {
    if (signals.is_orphaned()) clear_up_after(options.coordinator);
    throw;
  }
}

}  // namespace nashnet
