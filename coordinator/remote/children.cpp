#include "coordinator/remote/children.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <system_error>
#include <utility>

#include "coordinator/remote/brood.hpp"
#include "coordinator/remote/spawn.hpp"
#include "core/error.hpp"

namespace nashnet {
namespace {

std::string describe(int status) {
  if (WIFEXITED(status)) return fmt::format("exited with code {}", WEXITSTATUS(status));
  const char* name = ::sigabbrev_np(WTERMSIG(status));
  return fmt::format("was killed by SIG{}", name == nullptr ? "RT" : name);
}

}  // namespace

Children::Children(std::vector<std::string> command, const std::vector<std::string>& names)
    : command_(std::move(command)), names_(names) {
  for (PlayerIndex player = 0; player < names.size(); ++player) queue(player);
}

Children::~Children() {
  for (const auto& [pid, player] : running_) ::kill(pid, SIGKILL);
  for (const auto& [pid, player] : running_) bury(pid);
}

std::vector<Children::Start> Children::start_some() {
  if (queued_.empty()) return {};
  const std::vector<pid_t> pids =
      std::exchange(is_first_start_, false) ? start_all() : std::vector{start(queued_.front())};
  std::vector<Start> starts;
  for (const pid_t pid : pids) {
    starts.push_back({queued_.front(), pid});
    running_[pid] = queued_.front();
    queued_.pop_front();
  }
  return starts;
}

std::vector<pid_t> Children::start_all() const {
  std::vector<std::string> flags;
  for (const PlayerIndex player : queued_) flags.push_back(flag_of(player));
  return hatch_brood(command_, flags);
}

pid_t Children::start(PlayerIndex player) const {
  std::vector<std::string> words = command_;
  words.push_back(flag_of(player));
  pid_t pid = 0;
  if (const int error = spawn(std::move(words), Descriptor(), pid); error != 0) {
    throw RunError(fmt::format(
        "cannot start the agent of player {}: {}; each takes four threads of `ulimit -u`, and "
        "runtime.engine: inline takes none",
        names_[player], std::generic_category().message(error)));
  }
  return pid;
}

void Children::kill(PlayerIndex player) {
  for (auto& [pid, plays] : running_) {
    if (plays != player) continue;
    ::kill(pid, SIGKILL);
    plays.reset();
  }
}

std::vector<Children::Exit> Children::reap() {
  std::vector<Exit> exits;
  int status = 0;
  for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
    const auto child = running_.extract(pid);
    if (child && child.mapped()) exits.push_back({*child.mapped(), describe(status)});
  }
  return exits;
}

}  // namespace nashnet
