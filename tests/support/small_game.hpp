#pragma once

#include <memory>
#include <string>

#include "core/game/formula/compile.hpp"
#include "core/game/formula/definitions.hpp"

namespace nashnet {

/// Three players, north, south and west, with 1, 1 and 2 coordinates.
struct SmallGame {
  Layout layout{{1, 1, 2}};
  Scope scope{{"north", "south", "west"}};

  explicit SmallGame(const std::vector<DefinitionText>& definitions = {}) {
    scope.define("D", {10});
    scope.define("c", {.entries = {{2}, {3}, {5}}});
    scope.define("A", {.entries = {{.entries = {{1}, {2}}}, {.entries = {{3}, {4}}}}});
    scope.set_layout(layout);
    scope.set_neighbours(0, {2});
    scope.set_neighbours(1, {0});
    scope.set_neighbours(2, {0, 1});
    read_definitions(definitions, scope);
  }

  Program program(const std::string& formula, PlayerIndex player = 0) {
    return compile_cost(read_formula(formula, Purpose::kCost, scope), scope, player, false);
  }
  std::vector<Constraint> constraints(const std::string& formula,
                                      std::optional<PlayerIndex> owner = std::nullopt) {
    const Purpose purpose = owner ? Purpose::kOwnConstraint : Purpose::kConstraint;
    return compile_constraints(read_formula(formula, purpose, scope), scope, owner);
  }
  std::unique_ptr<Cost> cost(const std::string& formula, PlayerIndex player = 0) {
    return make_cost(program(formula, player), layout.block(player), layout.dimension());
  }
};

}  // namespace nashnet
