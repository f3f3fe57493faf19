#include "coordinator/event_loop.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <csignal>
#include <list>
#include <utility>

namespace nashnet {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

struct EventLoop::State {
  struct Watch {
    asio::posix::stream_descriptor descriptor;
    bool is_armed = false;
  };

  void await_tick() {
    timer.expires_after(std::chrono::duration_cast<asio::steady_timer::duration>(tick));
    timer.async_wait([this](ErrorCode error) {
      if (error) return;
      await_tick();
      handlers.on_tick();
    });
  }

  void await_signal() {
    signals.async_wait([this](ErrorCode error, int signal) {
      if (error) return;
      await_signal();
      signal == SIGCHLD ? handlers.on_child_exit() : handlers.on_stop_signal(signal);
    });
  }

  Seconds tick;
  Handlers handlers;
  asio::io_context context{1};
  asio::steady_timer timer{context};
  asio::signal_set signals{context, SIGINT, SIGTERM, SIGCHLD};
  std::list<Watch> watches{};
};

EventLoop::EventLoop(Seconds tick, Handlers handlers)
    : state_(new State{tick, std::move(handlers)}) {
  state_->await_tick();
  state_->await_signal();
}

EventLoop::~EventLoop() {
  for (State::Watch& watch : state_->watches) watch.descriptor.release();
}

void EventLoop::watch(int descriptor) {
  state_->watches.push_back({asio::posix::stream_descriptor(state_->context, descriptor)});
}

void EventLoop::turn(bool may_wait) {
  // A bound on the handlers, so that a busy client of the monitor cannot hold the run up.
  constexpr int kMostHandlers = 16;
  if (may_wait) {
    // Armed only now: until its owner has read it, a descriptor would be ready again at once.
    for (State::Watch& watch : state_->watches) {
      if (std::exchange(watch.is_armed, true)) continue;
      watch.descriptor.async_wait(asio::posix::descriptor_base::wait_read,
                                  [&watch](ErrorCode) { watch.is_armed = false; });
    }
    state_->context.run_one();
    return;
  }
  for (int handled = 0; handled < kMostHandlers && state_->context.poll_one() > 0;) ++handled;
}

asio::io_context& EventLoop::context() { return state_->context; }

}  // namespace nashnet
