#include "core/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace nashnet {
namespace {

constexpr std::size_t kComparedBytes = 40;

char folded(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

/// Letters added, dropped, changed or swapped with a neighbour, whatever their case.
std::size_t slips_between(std::string_view a, std::string_view b) {
  a = a.substr(0, kComparedBytes);
  b = b.substr(0, kComparedBytes);
  const auto same = [&](std::size_t i, std::size_t j) { return folded(a[i]) == folded(b[j]); };
  std::array<std::array<std::size_t, kComparedBytes + 1>, kComparedBytes + 1> slips;
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        slips[i][j] = i + j;
        continue;
      }
      slips[i][j] = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                              slips[i - 1][j - 1] + (same(i - 1, j - 1) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1)) {
        slips[i][j] = std::min(slips[i][j], slips[i - 2][j - 2] + 1);
      }
    }
  }
  return slips[a.size()][b.size()];
}

}  // namespace

std::string_view nearest_word(std::string_view word, std::span<const std::string> candidates) {
  std::string_view nearest;
  std::size_t fewest = SIZE_MAX;
  for (const std::string& candidate : candidates) {
    // An abbreviation, like "tol", is as good as one slip.
    const bool is_short_form = word.size() >= 3 && candidate.starts_with(word);
    const std::size_t slips = is_short_form ? 1 : slips_between(word, candidate);
    if (slips < fewest) {
      fewest = slips;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string did_you_mean(std::string_view word, std::span<const std::string> candidates) {
  const std::string_view nearest = nearest_word(word, candidates);
  const bool is_likely =
      !nearest.empty() && ((word.size() >= 3 && nearest.starts_with(word)) ||
                           slips_between(word, nearest) <= (word.size() + 1) / 3);
  return is_likely ? fmt::format("; did you mean '{}'?", nearest) : "";
}

}  // namespace nashnet
