#include "core/method/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "core/error.hpp"
#include "core/game/coupling.hpp"
#include "core/game/limits.hpp"
#include "core/method/controller.hpp"

namespace nashnet {

MethodKindPtr consensus_method();
MethodKindPtr gradient_play_method();
MethodKindPtr flood_method();
MethodKindPtr relay_method();
MethodKindPtr adaptive_method();
MethodKindPtr aggregate_method();

namespace {

const std::vector<MethodKindPtr>& built_in_methods() {
  static const std::vector<MethodKindPtr> kMethods{
      consensus_method(), gradient_play_method(), flood_method(),
      relay_method(),     adaptive_method(),      aggregate_method(),
  };
  return kMethods;
}

struct Registry {
  std::mutex mutex;
  std::vector<MethodKindPtr> kinds = built_in_methods();
};

Registry& registry() {
  static Registry instance;
  return instance;
}

/// Names go into file headers and labels as they are.
void require_plain_name(std::string_view name) {
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  if (name.find_first_of(kLetters) == 0 &&
      name.find_first_not_of(fmt::format("{}0123456789_-", kLetters)) == std::string_view::npos) {
    return;
  }
  throw InputError(fmt::format(
      "'{}' cannot name a method or a series; use a letter, and then letters, digits, _ or -",
      name));
}

}  // namespace

std::optional<std::string> MethodKind::reject_game(const Game& game) const {
  if (!game.shared.empty()) return "cannot meet shared constraints";
  if (has_coupled_constraints(game)) return "cannot meet constraints that read others' decisions";
  if (has_coupled_kinks(game)) return "cannot settle on a kink that moves with others' decisions";
  return std::nullopt;
}

std::optional<std::string> MethodKind::reject_graph(const Digraph& /*graph*/) const {
  return std::nullopt;
}

bool MethodKind::is_good_default(const Game& game) const {
  const auto has_more_than_bounds = [](const PlayerCost& cost) {
    return !cost.constraints.empty() || (cost.program && has_kinks(*cost.program));
  };
  return std::ranges::none_of(game.costs, has_more_than_bounds);
}

PlayerConfig MethodKind::config(const Scenario& scenario, PlayerIndex player) const {
  const Game& game = scenario.game;
  const std::size_t dimension = game.layout.dimension();
  Box box{Vector(dimension, -kInfinity), Vector(dimension, kInfinity)};
  const Block own = game.layout.block(player);
  std::ranges::copy(own.of(game.box.lower), &box.lower[own.offset]);
  std::ranges::copy(own.of(game.box.upper), &box.upper[own.offset]);
  return {.self = player,
          .method = scenario.method,
          .layout = game.layout,
          .start = game.start,
          .box = std::move(box),
          .shared = game.shared,
          .network = scenario.network,
          .plant = game.plants.empty() ? std::nullopt : game.plants[player],
          .constraints = game.costs[player].constraints};
}

std::unique_ptr<Controller> MethodKind::make_controller(const Scenario& scenario,
                                                        const Costs& /*costs*/) const {
  return std::make_unique<Controller>(scenario);
}

void register_method(MethodKindPtr kind) {
  const std::string name = kind->name();
  require_plain_name(name);
  for (const std::string& series : kind->traced_series()) require_plain_name(series);
  if (is_built_in_method(name)) {
    throw InputError(fmt::format("'{}' is a built-in method; give yours another name", name));
  }
  const std::scoped_lock lock(registry().mutex);
  std::erase_if(registry().kinds, [&](const MethodKindPtr& each) { return each->name() == name; });
  registry().kinds.push_back(std::move(kind));
}

void unregister_method(std::string_view name) {
  if (is_built_in_method(name)) return;
  const std::scoped_lock lock(registry().mutex);
  std::erase_if(registry().kinds, [&](const MethodKindPtr& each) { return each->name() == name; });
}

std::vector<MethodKindPtr> method_kinds() {
  const std::scoped_lock lock(registry().mutex);
  return registry().kinds;
}

MethodKindPtr method_kind(std::string_view name) {
  for (const MethodKindPtr& kind : method_kinds()) {
    if (kind->name() == name) return kind;
  }
  throw InputError(fmt::format("there is no method called '{}'", name));
}

bool is_built_in_method(std::string_view name) {
  return std::ranges::any_of(built_in_methods(),
                             [&](const MethodKindPtr& kind) { return kind->name() == name; });
}

std::optional<std::string> rejection(const MethodKind& kind, const Scenario& scenario) {
  if (!scenario.game.is_written_out && !kind.reads_only_sums()) {
    return fmt::format("plays at most {} players with {} coordinates in all", kMaxPlayers,
                       kMaxCoordinates);
  }
  if (auto reason = kind.reject_game(scenario.game)) return reason;
  if (scenario.runtime.clock == ClockMode::kFree && kind.needs_lockstep()) {
    return "needs lockstep, which `runtime.clock: free` does not keep";
  }
  if (auto reason = kind.reject_graph(scenario.graph)) return reason;
  for (const auto& [round, graph] : scenario.schedule.swaps) {
    if (const auto reason = kind.reject_graph(graph)) {
      return fmt::format("{} from round {}", *reason, round);
    }
  }
  return std::nullopt;
}

}  // namespace nashnet
