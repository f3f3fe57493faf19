#include "coordinator/record.hpp"

#include <array>

namespace nashnet {

std::string_view to_string(Status status) {
  static constexpr std::array<std::string_view, 7> kNames{
      "converged", "completed", "diverged", "stalled", "max_rounds", "failed", "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

}  // namespace nashnet
