#include "core/method/consensus/mixing.hpp"

#include <array>
#include <cstring>

namespace nashnet::consensus {
namespace {

/// Two entries in one register. Left to itself, the compiler vectorises across the sources.
using Pair = double __attribute__((vector_size(2 * sizeof(double))));

template <class Lanes>
Lanes lanes_at(const double* values, std::size_t index) {
  Lanes lanes;
  std::memcpy(&lanes, values + index * (sizeof(Lanes) / sizeof(double)), sizeof(Lanes));
  return lanes;
}

template <class Lanes, std::size_t... kIndex>
void mix_at(std::size_t at, double* own, std::span<const Source> sources, double size) {
  std::array mine{lanes_at<Lanes>(own + at, kIndex)...};
  decltype(mine) pull{};
  for (const auto& [weight, values] : sources) {
    ((pull[kIndex] += weight * (mine[kIndex] - lanes_at<Lanes>(values + at, kIndex))), ...);
  }
  ((mine[kIndex] -= size * pull[kIndex]), ...);
  std::memcpy(own + at, mine.data(), sizeof(mine));
}

}  // namespace

void mix(Vector& own, std::span<const Source> sources, double size) {
  std::size_t at = 0;
  for (; at + 8 <= own.size(); at += 8) mix_at<Pair, 0, 1, 2, 3>(at, own.data(), sources, size);
  for (; at + 2 <= own.size(); at += 2) mix_at<Pair, 0>(at, own.data(), sources, size);
  if (at < own.size()) mix_at<double, 0>(at, own.data(), sources, size);
}

}  // namespace nashnet::consensus
