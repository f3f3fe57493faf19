#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "agent/links.hpp"
#include "agent/seat.hpp"
#include "agent/signals.hpp"
#include "proto/clock.hpp"

namespace nashnet {

/// An agent's control plane. It has a thread of its own, so that heartbeats go on through a slow
/// gradient, and hands the coordinator's orders to the thread that plays.
class ControlLine {
 public:
  ControlLine(zmq::context_t& context, const AgentOptions& options, Caller& caller, Links& links,
              Signals& signals);
  ControlLine(const ControlLine&) = delete;
  ControlLine& operator=(const ControlLine&) = delete;
  ~ControlLine() { stop(); }

  [[nodiscard]] bool has_ended() const { return has_ended_; }
  [[nodiscard]] bool has_orders() const { return has_orders_; }
  std::vector<wire::ToAgent> take_orders();
  void send(wire::ToCoordinator message);

  /// What the next heartbeat says. Ask `has_orders` after this and before waiting.
  void show_waiting(const Seat* seat);
  void show_busy() { is_busy_.store(true, std::memory_order_relaxed); }

  /// Says farewell, and returns the signal that ended the line, or 0; or throws what ended it.
  int close(const std::string& complaint);

 private:
  void stop();

  // On the line's thread.
  void serve();
  void wait(int coordinator);
  void follow(wire::ToAgent order);
  void heed_signals();
  void mind_silence();
  void beat();
  void end();

  const AgentOptions& options_;
  std::mutex caller_mutex_;  ///< Both threads send.
  Caller& caller_;
  Links& links_;
  Signals& signals_;
  zmq::socket_t doorbell_;
  Descriptor alarm_;  ///< Wakes the line's thread.

  std::mutex orders_mutex_;
  std::vector<wire::ToAgent> orders_;
  std::atomic<bool> has_orders_ = false;
  std::atomic<bool> has_ended_ = false;
  std::atomic<bool> is_busy_ = false;
  std::atomic<Round> round_ = 0;
  std::atomic<std::int64_t> awaited_ = -1;
  std::atomic<std::uint64_t> dropped_ = 0;

  std::string player_;
  std::uint64_t run_ = 0;
  std::optional<Seconds> timeout_;  ///< The run's, once the coordinator has answered.
  Seconds heartbeat_{0};
  std::optional<wire::Contact> contact_;
  std::uint64_t refused_ = 0;
  ListeningClock clock_;
  Seconds now_{0};
  Seconds heard_{0};
  Seconds dialled_{0};
  Seconds next_beat_{0};
  std::optional<Seconds> leave_by_;
  int signal_ = 0;
  std::exception_ptr failure_;

  std::thread thread_;
};

}  // namespace nashnet
