#include "transport/event_loop.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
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
      on_tick();
    });
  }

  Seconds tick;
  std::function<void()> on_tick;
  asio::io_context context{1};
  asio::steady_timer timer{context};
  std::list<Watch> watches{};
};

EventLoop::EventLoop(Seconds tick, std::function<void()> on_tick)
    : state_(new State{tick, std::move(on_tick)}) {
  state_->await_tick();
}

EventLoop::~EventLoop() {
  for (State::Watch& watch : state_->watches) watch.descriptor.release();
}

void EventLoop::watch(int descriptor) {
  state_->watches.push_back({asio::posix::stream_descriptor(state_->context, descriptor)});
}

void EventLoop::run_once(bool may_wait) {
  // A bound on the handlers, so that a busy client of the monitor cannot hold the run up.
  constexpr int kMaxHandlers = 16;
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
  for (int handled = 0; handled < kMaxHandlers && state_->context.poll_one() > 0;) ++handled;
}

asio::io_context& EventLoop::context() { return state_->context; }

}  // namespace nashnet
