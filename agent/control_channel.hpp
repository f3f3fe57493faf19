#pragma once

#include <atomic>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "agent/data_channel.hpp"
#include "agent/state_machine.hpp"
#include "transport/clock.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {

/// An agent's control plane. It has a thread of its own, so that heartbeats go on through a slow
/// gradient, and hands the coordinator's commands to the thread that plays.
class ControlChannel {
 public:
  ControlChannel(zmq::context_t& context, const AgentOptions& options, ControlClient& client,
                 DataChannel& data, Logger& log);
  ControlChannel(const ControlChannel&) = delete;
  ControlChannel& operator=(const ControlChannel&) = delete;
  ~ControlChannel() { stop(); }

  [[nodiscard]] bool has_ended() const { return has_ended_; }
  [[nodiscard]] bool has_commands() const { return has_commands_; }
  std::vector<wire::ToAgent> take_commands();
  void send(wire::ToCoordinator message);

  /// What the next heartbeat says. Ask `has_commands` after this and before waiting.
  void set_waiting(const AgentStateMachine* machine);
  void set_busy(Round round) {
    round_.store(round, std::memory_order_relaxed);
    is_busy_.store(true, std::memory_order_relaxed);
  }

  /// Sends Farewell, and throws what ended the control thread, if anything did.
  void close(const std::string& error, bool is_final = false);

 private:
  void stop();
  void send_farewell(const std::string& error, bool is_final);

  // On the control thread.
  void serve();
  void wait(int coordinator);
  void handle_message(wire::ToAgent command);
  void handle_echo(const wire::Echo& echo);
  void check_stop_request();
  void check_transfer();
  void check_timeout();
  [[nodiscard]] Seconds reconnect_delay() const;
  void send_heartbeat();
  bool must_leave();
  void end();
  void await_player();

  const AgentOptions& options_;
  std::mutex client_mutex_;  ///< Both threads send.
  ControlClient& client_;
  DataChannel& data_;
  Logger& log_;
  zmq::socket_t player_wakeup_;
  Descriptor control_wakeup_;  ///< Wakes the control thread.

  std::mutex commands_mutex_;
  std::vector<wire::ToAgent> commands_;
  std::atomic<bool> has_commands_ = false;
  std::atomic<bool> has_ended_ = false;
  std::atomic<bool> is_closing_ = false;  ///< The thread that plays has seen the end.
  std::atomic<bool> is_busy_ = false;
  std::atomic<bool> has_free_clock_ = false;
  std::atomic<Round> round_ = 0;
  std::atomic<std::int64_t> awaited_ = -1;
  std::atomic<std::uint64_t> dropped_ = 0;

  std::string player_;
  std::uint32_t players_;
  std::uint64_t run_ = 0;
  std::optional<Seconds> timeout_;  ///< The run's, once the coordinator has answered.
  Seconds heartbeat_{0};
  std::optional<wire::Contact> contact_;
  std::uint64_t refused_ = 0;
  std::deque<double> round_trips_;  ///< The latest few, in seconds.
  std::uint64_t state_bytes_ = 0;   ///< As of the last heartbeat.
  bool is_receiving_ = false;
  Stopwatch stopwatch_;
  ActiveTimeClock clock_;
  Seconds now_{0};
  Seconds last_contact_{0};
  Seconds connected_at_{0};
  Seconds next_heartbeat_{0};
  Seconds next_transfer_check_{0};
  std::optional<Seconds> shutdown_deadline_;
  Round shutdown_round_ = -1;     ///< The last that it was seen at while leaving,
  Seconds shutdown_progress_{0};  ///< and since when.
  std::exception_ptr error_;

  std::thread thread_;
};

}  // namespace nashnet
