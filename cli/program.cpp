#include "cli/program.hpp"

#include <sys/resource.h>

#include <csignal>
#include <exception>
#include <filesystem>

#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "core/error.hpp"

namespace nashnet {

int run_program(const Invocation& invocation) {
  // A closed pipe or a limit on file size is an error to report, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A coordinator has a connection for each player.
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  std::optional<Log> log(std::in_place);
  try {
    return run_command_line(invocation, log);
  } catch (const InputError& error) {
    log->error("{}", error.what());
    return exit_code::kBadInput;
  } catch (const RunError& error) {
    log->error("{}", error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    log->error("{}", error.what());
  } catch (const std::bad_alloc&) {
    log->error("out of memory");
  } catch (const std::exception& error) {
    log->error("{}; this is a bug in nashnet", error.what());
  }
  return exit_code::kFailure;
}

}  // namespace nashnet
