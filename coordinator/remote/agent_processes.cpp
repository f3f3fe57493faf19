#include "coordinator/remote/agent_processes.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>

#include "core/error.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kChecksAtOnce = 128;

/// Starts a child that has our standard error and no other file of ours. Returns 0 or an errno.
int spawn(std::vector<std::string> words, pid_t& pid) {
  posix_spawn_file_actions_t files{};
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
#if __GLIBC_PREREQ(2, 34)  // With an older one, only close-on-exec keeps files from the child.
  ::posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
#endif
  // Ctrl-C reaches the whole process group, and the coordinator needs its agents for a checkpoint.
  sigset_t blocked{};
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  posix_spawnattr_t attributes{};
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &blocked);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  const int error =
      ::posix_spawnp(&pid, arguments[0], &files, &attributes, arguments.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  return error;
}

bool is_after_sigterm(int status) {
  return WIFEXITED(status) ? WEXITSTATUS(status) == 128 + SIGTERM : WTERMSIG(status) == SIGTERM;
}

std::string describe(int status) {
  if (WIFEXITED(status)) return fmt::format("exited with code {}", WEXITSTATUS(status));
#if __GLIBC_PREREQ(2, 32)
  if (const char* name = ::sigabbrev_np(WTERMSIG(status))) {
    return fmt::format("was killed by SIG{}", name);
  }
#endif
  return fmt::format("was killed by signal {}", WTERMSIG(status));
}

}  // namespace

AgentProcesses::~AgentProcesses() {
  for (const auto& [pid, worker] : running_) ::kill(pid, SIGKILL);
  for (const auto& [pid, worker] : running_) {
    while (::waitpid(pid, nullptr, 0) < 0 && errno == EINTR) continue;
  }
}

std::optional<AgentProcesses::Start> AgentProcesses::start_next() {
  if (queued_.empty()) return std::nullopt;
  Start start{.worker = queued_.front()};
  queued_.pop_front();
  std::vector<std::string> words = command_;
  const std::span<const PlayerIndex> players = placement_.players_of(start.worker);
  words.push_back("--player=" + names_[players.front()]);
  if (players.size() > 1) words.push_back(fmt::format("--players={}", players.size()));
  if (const int error = spawn(std::move(words), start.pid); error != 0) {
    throw RunError(fmt::format(
        "cannot start {} for player {}: {}; {}", command_.front(), names_[players.front()],
        std::generic_category().message(error),
        error == EAGAIN || error == ENOMEM
            ? "each agent takes four threads of `ulimit -u`, and runtime.workers makes them fewer"
            : "it must be the nashnet executable"));
  }
  running_[start.pid] = start.worker;
  return start;
}

void AgentProcesses::kill(std::size_t worker) {
  for (auto& [pid, plays] : running_) {
    if (plays != worker) continue;
    ::kill(pid, SIGKILL);
    plays.reset();
  }
}

std::vector<AgentProcesses::Exit> AgentProcesses::reap() {
  std::vector<Exit> exits;
  for (std::size_t left = std::min(running_.size(), kChecksAtOnce); left > 0; --left) {
    auto child = running_.upper_bound(last_checked_);
    if (child == running_.end()) child = running_.begin();
    last_checked_ = child->first;
    int status = 0;
    const pid_t reaped = ::waitpid(child->first, &status, WNOHANG);
    if (reaped == 0) continue;
    // The wait fails if the host has reaped the child, or ignores SIGCHLD.
    if (child->second)
      exits.push_back(
          {*child->second, reaped < 0 ? "exited" : describe(status), is_after_sigterm(status)});
    running_.erase(child);
  }
  return exits;
}

}  // namespace nashnet
