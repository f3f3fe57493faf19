// ZeroMQ asks for the process id around every wake-up, to notice a fork, and glibc asks the kernel
// each time. That is a third of an agent's system calls. This definition takes the place of
// glibc's. It is linked into the executable alone, never into the library of someone else's
// program.

#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

pid_t ask_kernel() { return static_cast<pid_t>(::syscall(SYS_getpid)); }

/// Written only before `main` and in a new child, when there is no second thread.
pid_t known_pid = [] {
  ::pthread_atfork(nullptr, nullptr, [] { known_pid = ask_kernel(); });
  return ask_kernel();
}();

}  // namespace

// The constructors of libraries run before ours.
extern "C" [[gnu::visibility("default")]] pid_t getpid() noexcept {
  return known_pid != 0 ? known_pid : ask_kernel();
}
