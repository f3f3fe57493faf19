#include "coordinator/remote/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <string_view>

namespace nashnet {
namespace {

/// This process's, with defaults for glibc that suit many small processes on few cores.
std::vector<std::string> environment_of_agents() {
  constexpr std::array<std::string_view, 2> kDefaults{
      // Symbols are then looked up once for a whole brood.
      "LD_BIND_NOW=1",
      // One heap touches fewer pages, and nothing here uses the restartable sequences that the
      // kernel would tend at every change of thread.
      "GLIBC_TUNABLES=glibc.malloc.arena_max=1:glibc.pthread.rseq=0"};
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  for (const std::string_view entry : kDefaults) {
    const std::string_view key = entry.substr(0, entry.find('=') + 1);
    const auto has_key = [key](const std::string& given) { return given.starts_with(key); };
    if (std::ranges::none_of(entries, has_key)) entries.emplace_back(entry);
  }
  return entries;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

int spawn(std::vector<std::string> words, const Descriptor& input, pid_t& pid) {
  posix_spawn_file_actions_t files{};
  ::posix_spawn_file_actions_init(&files);
  if (input.is_open()) {
    ::posix_spawn_file_actions_adddup2(&files, input.get(), STDIN_FILENO);
  } else {
    ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  }
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_RDWR, 0);
  ::posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  // Ctrl-C must not kill a child before it has had time to ignore it.
  sigset_t blocked{};
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  posix_spawnattr_t attributes{};
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setsigmask(&attributes, &blocked);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  std::vector<std::string> environment = environment_of_agents();
  const int error = ::posix_spawn(&pid, words.front().c_str(), &files, &attributes,
                                  pointers_to(words).data(), pointers_to(environment).data());
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  return error;
}

void bury(pid_t pid) {
  while (::waitpid(pid, nullptr, 0) < 0 && errno == EINTR) continue;
}

}  // namespace nashnet
