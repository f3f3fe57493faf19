#include "cli/commands/agent.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <spdlog/spdlog.h>

#include "cli/exit_code.hpp"
#include "cli/logging.hpp"
#include "core/error.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {
namespace {

constexpr int kKeptHeapBytes = 2 << 20;

}  // namespace

int agent(const AgentArguments& arguments) {
  // Each pass of flood frees its scratch space. Given back, it would be paged in again every time.
  ::mallopt(M_TRIM_THRESHOLD, kKeptHeapBytes);
  AgentOptions options = arguments.options;
  options.handles_signals = true;
  options.on_seated = [](const std::string& player) { name_log("player " + player); };
  options.on_news = [](const std::string& news) { spdlog::info(news); };
  if (!options.player.empty()) options.on_seated(options.player);
  // The socket of a parent lies in a folder that only its user can enter.
  if (!options.parent) options.security = arguments.key.load();

  if (const std::filesystem::path& file = arguments.cost; !file.empty()) {
    if (!std::filesystem::exists(file)) {
      throw InputError(fmt::format("--cost: there is no file {}", file.string()));
    }
    options.private_cost = [&file](const std::vector<std::string>& names, const Layout& layout,
                                   PlayerIndex self) -> std::shared_ptr<Cost> {
      return make_cost(load_private_cost(file, names, layout, self), layout.block(self),
                       layout.dimension());
    };
  }
  const int signal = run_agent(options);
  return signal == 0 ? exit_code::kSuccess : exit_code::after_signal(signal);
}

}  // namespace nashnet
