// The mother takes a word at a time on her standard input, forks, and answers with the pid. When
// she is killed her children pass to the coordinator, and only then do they begin.

#include "coordinator/remote/brood.hpp"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <optional>
#include <string_view>
#include <utility>

#include "coordinator/remote/spawn.hpp"
#include "proto/socket.hpp"

namespace nashnet {
namespace {

/// The mother's last argument, padded to make room for any word.
constexpr std::string_view kMark = "--mother-of-agents";
constexpr timeval kPatience{.tv_sec = 5};

std::optional<pid_t> ask_for_child(const Descriptor& line, const std::string& word) {
  pid_t child = 0;
  const bool is_answered =
      ::send(line.get(), word.data(), word.size(), MSG_NOSIGNAL) > 0 &&
      TEMP_FAILURE_RETRY(::recv(line.get(), &child, sizeof child, 0)) == sizeof child;
  return is_answered && child > 0 ? std::optional(child) : std::nullopt;
}

void await_adoption(pid_t mother) {
  // Any signal would do that is harmless if it comes too late.
  constexpr int kAdopted = SIGURG;
  sigset_t signals{};
  sigemptyset(&signals);
  sigaddset(&signals, kAdopted);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  ::prctl(PR_SET_PDEATHSIG, kAdopted);
  constexpr timespec kLongestWait{.tv_sec = 1};
  while (::getppid() == mother) ::sigtimedwait(&signals, nullptr, &kLongestWait);
}

}  // namespace

std::vector<pid_t> hatch_brood(std::vector<std::string> command,
                               std::span<const std::string> last_words) {
  std::array<int, 2> ends{};
  if (::prctl(PR_SET_CHILD_SUBREAPER, 1) != 0 ||
      ::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    return {};
  }
  const Descriptor line(ends[0]);
  ::setsockopt(line.get(), SOL_SOCKET, SO_RCVTIMEO, &kPatience, sizeof kPatience);

  std::string& room = command.emplace_back(kMark);
  for (const std::string& word : last_words) room.resize(std::max(room.size(), word.size()), ' ');
  pid_t mother = 0;
  if (spawn(std::move(command), Descriptor(ends[1]), mother) != 0) return {};

  std::vector<pid_t> children;
  for (const std::string& word : last_words) {
    const std::optional<pid_t> child = ask_for_child(line, word);
    if (!child) break;
    children.push_back(*child);
  }
  ::kill(mother, SIGKILL);
  bury(mother);
  return children;
}

void mother_brood_if_asked(std::span<char*> arguments) {
  const std::string_view last = arguments.size() > 1 ? arguments.back() : "";
  if (last.substr(0, last.find(' ')) != kMark) return;
  // The first context of a process reads system files, and the children inherit what it found.
  // With no socket it starts no thread, and it is gone before the first fork.
  make_context().close();
  const pid_t mother = ::getpid();
  const std::span<char> word(arguments.back(), last.size());
  while (true) {
    std::ranges::fill(word, '\0');
    if (::recv(STDIN_FILENO, word.data(), word.size(), 0) <= 0) std::_Exit(EXIT_FAILURE);
    const pid_t child = ::fork();
    if (child == 0) break;
    ::send(STDIN_FILENO, &child, sizeof child, MSG_NOSIGNAL);
  }
  // Standard output is /dev/null.
  ::dup2(STDOUT_FILENO, STDIN_FILENO);
  await_adoption(mother);
}

}  // namespace nashnet
