#include "agent/signals.hpp"

#include <sys/prctl.h>
#include <sys/signalfd.h>

#include <csignal>

namespace nashnet {

Signals::Signals(const AgentOptions& options) : parent_(options.parent) {
  if (!options.handles_signals) return;
  sigset_t signals{};
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  if (parent_) {
    // Ctrl-C reaches the whole group, and the coordinator still needs its agents for a checkpoint.
    sigdelset(&signals, SIGINT);
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
  }
  descriptor_ = Descriptor(::signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC));
}

std::optional<int> Signals::take() {
  signalfd_siginfo signal{};
  if (::read(descriptor_.get(), &signal, sizeof signal) != sizeof signal) return std::nullopt;
  return static_cast<int>(signal.ssi_signo);
}

}  // namespace nashnet
