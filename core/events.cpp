#include "core/events.hpp"

#include <algorithm>
#include <array>

namespace nashnet {
namespace {

constexpr std::array<std::string_view, 7> kStatusNames{
    "converged", "completed", "diverged", "stalled", "max_rounds", "failed", "interrupted"};

}  // namespace

std::string_view to_string(Status status) {
  return kStatusNames.at(static_cast<std::size_t>(status));
}

std::optional<Status> status_named(std::string_view name) {
  const auto* const found = std::ranges::find(kStatusNames, name);
  if (found == kStatusNames.end()) return std::nullopt;
  return static_cast<Status>(found - kStatusNames.begin());
}

}  // namespace nashnet
