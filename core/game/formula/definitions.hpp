#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/game/formula/formula.hpp"

namespace nashnet {

/// A named expression, such as `price` or `level[t]`, with any base cases.
struct Definition {
  /// An index on the left of a definition: `variable + offset`, or with no variable a number.
  struct Pattern {
    std::string variable;
    std::int64_t offset = 0;
  };

  /// One entry under `define`. The variables of its patterns are the body's outermost loops.
  struct Case {
    std::vector<Pattern> patterns;
    Formula body;

    [[nodiscard]] std::size_t fixed_indices() const;
  };

  std::string name;
  std::size_t indices = 0;
  std::vector<Case> cases;
  bool uses_player = false;  ///< Also through other definitions.

  /// The case that fixes the most of these indices; null if none fits.
  [[nodiscard]] const Case* case_for(std::span<const std::int64_t> at) const;
  /// As in "level[3]".
  [[nodiscard]] std::string spelling(std::span<const std::int64_t> at) const;
};

struct DefinitionText {
  std::string key;
  std::string formula;
};

/// Adds the definitions to `scope`, which must have its layout. They may use each other in any
/// order. Throws a FormulaError that says which of `texts` is at fault.
void read_definitions(std::span<const DefinitionText> texts, Scope& scope);

}  // namespace nashnet
