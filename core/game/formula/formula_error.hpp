#pragma once

#include <optional>
#include <string_view>

#include "core/error.hpp"

namespace nashnet {

/// Its message is the problem, then the line of the formula with a caret under byte `offset`.
class FormulaError : public InputError {
 public:
  FormulaError(std::string_view formula, std::size_t offset, std::string_view problem,
               std::optional<std::size_t> definition = std::nullopt);

  [[nodiscard]] std::size_t offset() const { return offset_; }
  /// If the formula is a definition, its place among those that `read_definitions` was given.
  [[nodiscard]] std::optional<std::size_t> definition() const { return definition_; }
  [[nodiscard]] FormulaError in_definition(std::size_t definition) const {
    FormulaError error = *this;
    error.definition_ = definition;
    return error;
  }

 private:
  std::size_t offset_;
  std::optional<std::size_t> definition_;
};

}  // namespace nashnet
