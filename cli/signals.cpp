#include "cli/signals.hpp"

#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

namespace nashnet {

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
  last_ = static_cast<int>(signal.ssi_signo);
  return true;
}

}  // namespace nashnet
