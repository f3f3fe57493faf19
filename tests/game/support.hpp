#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <memory>
#include <string>

#include "core/error.hpp"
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

inline testing::AssertionResult refuses(const std::function<void()>& work, std::string_view words) {
  try {
    work();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "no '" << words << "' in: " << error.what();
  }
  return testing::AssertionFailure() << "accepted; expected '" << words << "'";
}

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

}  // namespace nashnet
