#pragma once

#include <functional>
#include <memory>

#include "core/types.hpp"

namespace boost::asio {
class io_context;
}

namespace nashnet {

/// The coordinator's one thread: a Boost.Asio loop that its owner drives, between
/// pieces of its own work.
class EventLoop {
 public:
  EventLoop(Seconds tick, std::function<void()> on_tick);
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop();

  /// A wait ends when `descriptor` can be read. Its owner does the reading, and outlives the loop.
  void watch(int descriptor);
  /// Runs the handlers that are due. With `may_wait`, first waits for one, at most a tick.
  void run_once(bool may_wait);

  boost::asio::io_context& context();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace nashnet
