#pragma once

#include <memory>
#include <string>

#include "core/game/formula/compile.hpp"

namespace nashnet {

/// Three players, north, south and west, with 1, 1 and 2 coordinates.
struct SmallGame {
  Layout layout{{1, 1, 2}};
  Scope scope{{"north", "south", "west"}};

  SmallGame() {
    scope.define("D", {10});
    scope.define("c", {.entries = {{2}, {3}, {5}}});
    scope.define("A", {.entries = {{.entries = {{1}, {2}}}, {.entries = {{3}, {4}}}}});
    scope.set_layout(layout);
  }

  Program program(const std::string& formula, PlayerIndex player = 0) {
    return compile_cost(read_formula(formula, Purpose::kCost, scope), scope, player, false);
  }
  std::unique_ptr<Cost> cost(const std::string& formula, PlayerIndex player = 0) {
    return make_cost(program(formula, player), layout.block(player), layout.dimension());
  }
};

}  // namespace nashnet
