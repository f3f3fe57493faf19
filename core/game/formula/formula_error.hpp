#pragma once

#include <string_view>

#include "core/error.hpp"

namespace nashnet {

/// Its message is the problem, then the line of the formula with a caret under byte `offset`.
class FormulaError : public InputError {
 public:
  FormulaError(std::string_view formula, std::size_t offset, std::string_view problem);

  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

}  // namespace nashnet
