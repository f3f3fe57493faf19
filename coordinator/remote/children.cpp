#include "coordinator/remote/children.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>
#include <utility>

#include "core/error.hpp"

namespace nashnet {
namespace {

/// Returns 0 or an errno.
int spawn(std::vector<std::string> words, pid_t& pid) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t files{};
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  ::posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // Ctrl-C must not kill a child before it has had time to ignore it.
  sigset_t blocked{};
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  posix_spawnattr_t attributes{};
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &blocked);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  const int error =
      ::posix_spawn(&pid, arguments[0], &files, &attributes, arguments.data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  return error;
}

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
  for (const auto& [pid, player] : running_) {
    while (::waitpid(pid, nullptr, 0) < 0 && errno == EINTR) continue;
  }
}

std::optional<Children::Start> Children::start_next() {
  if (queued_.empty()) return std::nullopt;
  Start start{.player = queued_.front()};
  queued_.pop_front();
  std::vector<std::string> words = command_;
  words.push_back("--player=" + names_[start.player]);
  if (const int error = spawn(std::move(words), start.pid); error != 0) {
    throw RunError(fmt::format(
        "cannot start the agent of player {}: {}; each takes four threads of `ulimit -u`, and "
        "runtime.engine: inline takes none",
        names_[start.player], std::generic_category().message(error)));
  }
  running_[start.pid] = start.player;
  return start;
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
