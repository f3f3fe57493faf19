#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/game/formula/scope.hpp"
#include "core/game/formula/syntax.hpp"

namespace nashnet {

/// What a formula is for, which decides the names that it may use.
enum class Purpose : std::uint8_t {
  kParameter,      ///< `i`, but no decisions.
  kCoordinate,     ///< A bound or a start: `i` and the coordinate `k`, but no decisions.
  kCost,           ///< `i` and decisions. Also a gradient, or a definition.
  kOwnConstraint,  ///< Likewise.
  kConstraint,     ///< A shared one: decisions, but no `i`.
};

inline constexpr std::size_t kPlayerSlot = 0;
inline constexpr std::size_t kCoordinateSlot = 1;
inline constexpr std::size_t kFirstLoopSlot = 2;

/// A formula whose names are all known. It points into the Scope that it was read in.
struct Formula {
  std::string text;
  Syntax root;
  bool uses_player = false;
  bool uses_coordinate = false;
  std::optional<std::size_t> definition;  ///< For errors; see FormulaError.
};

/// Throws FormulaError.
Formula read_formula(std::string text, Purpose purpose, Scope& scope);
/// Gives the names in a parsed formula their meaning. `indices` are the outermost loop variables.
void bind_names(Formula& formula, Purpose purpose, Scope& scope,
                std::vector<std::string> indices = {});

}  // namespace nashnet
