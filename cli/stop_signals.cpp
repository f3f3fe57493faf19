#include "cli/stop_signals.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "cli/commands.hpp"

namespace nashnet {
namespace {

constexpr Seconds kSameRequest{0.4};
/// Under the 30 s after which Kubernetes and Slurm send SIGKILL.
constexpr Seconds kFirstRequestTime{20};
constexpr Seconds kLaterRequestTime{1};
constexpr Seconds kExplainAfter{2};
constexpr int kWatchMilliseconds = 100;

}  // namespace

StopSignals::StopSignals(bool is_child) {
  sigset_t signals{};
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  if (is_child) {
    sigdelset(&signals, SIGINT);
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  }
  descriptor_ = ::signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
}

StopSignals::~StopSignals() { ::close(descriptor_); }

bool StopSignals::poll() {
  signalfd_siginfo signal{};
  if (::read(descriptor_, &signal, sizeof signal) != sizeof signal) return false;
  if (last_ != 0 && since_last() < kSameRequest) return false;
  last_time_ = std::chrono::steady_clock::now();
  last_ = static_cast<int>(signal.ssi_signo);
  return true;
}

StopWatchdog::StopWatchdog(Logger& log)
    : log_(log), stop_(::eventfd(0, EFD_CLOEXEC)), thread_(&StopWatchdog::watch, this) {}

StopWatchdog::~StopWatchdog() {
  ::eventfd_write(stop_, 1);
  thread_.join();
  ::close(stop_);
}

std::optional<std::string> StopWatchdog::poll() {
  if (taken_ == requests_) return std::nullopt;
  ++taken_;
  return last() == SIGINT ? "SIGINT" : "SIGTERM";
}

void StopWatchdog::watch() {
  std::array<pollfd, 2> watched{{{stop_, POLLIN}, {signals_.descriptor(), POLLIN}}};
  bool has_explained = false;
  while (watched[0].revents == 0) {
    if (signals_.poll()) ++requests_;
    const bool is_pending = taken_ < requests_;
    const Seconds waited = is_pending ? signals_.since_last() : Seconds{0};
    if (waited > (requests_ == 1 ? kFirstRequestTime : kLaterRequestTime)) {
      log_.error("stopped inside a computation; `nashnet resume` goes on from the last checkpoint");
      std::_Exit(exit_code::after_signal(last()));
    }
    if (waited > kExplainAfter && !std::exchange(has_explained, true)) {
      log_.warn("waiting for a computation to end; another signal stops the run at once");
    }
    ::poll(watched.data(), watched.size(), is_pending ? kWatchMilliseconds : -1);
  }
}

}  // namespace nashnet
