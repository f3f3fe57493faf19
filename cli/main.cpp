#include <spdlog/spdlog.h>

#include <csignal>
#include <exception>
#include <filesystem>

#include "cli/command_line.hpp"
#include "cli/exit_code.hpp"
#include "cli/logging.hpp"
#include "coordinator/remote/brood.hpp"
#include "core/error.hpp"

int main(int argc, char** argv) {
  using namespace nashnet;  // NOLINT(google-build-using-namespace)
  mother_brood_if_asked({argv, static_cast<std::size_t>(argc)});
  // A closed pipe or a limit on file size is an error to report, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  start_logging({});
  try {
    return run_command_line(argc, argv);
  } catch (const InputError& error) {
    spdlog::error(error.what());
    return exit_code::kBadInput;
  } catch (const RunError& error) {
    spdlog::error(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    spdlog::error(error.what());
  } catch (const std::bad_alloc&) {
    spdlog::error("out of memory");
  } catch (const std::exception& error) {
    spdlog::critical("{}; this is a bug in nashnet", error.what());
  }
  return exit_code::kFailure;
}
