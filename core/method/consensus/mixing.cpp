#include "core/method/consensus/mixing.hpp"

#include <array>
#include <cstring>

namespace nashnet::consensus {
namespace {

/// Several entries in one register. Left to itself, the compiler vectorises across the sources.
using Pair = double __attribute__((vector_size(2 * sizeof(double))));
using Quad = double __attribute__((vector_size(4 * sizeof(double))));

struct Operands {
  VectorView own;
  std::span<const Source> sources;
  double size;
  std::span<double> result;
};

/// Mixes whole groups of `kCount` registers from entry `at` on. Returns the first entry left.
template <class Lanes, std::size_t kCount>
[[gnu::always_inline]] inline std::size_t mix_groups(const Operands& operands, std::size_t at) {
  constexpr std::size_t kLanes = sizeof(Lanes) / sizeof(double);
  const auto [own, sources, size, result] = operands;
  for (; at + kCount * kLanes <= own.size(); at += kCount * kLanes) {
    std::array<Lanes, kCount> mine;
    std::array<Lanes, kCount> pull{};
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k)
      std::memcpy(&mine[k], &own[at + k * kLanes], sizeof(Lanes));
    for (const auto& [weight, values] : sources) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < kCount; ++k) {
        Lanes theirs;
        std::memcpy(&theirs, values + at + k * kLanes, sizeof(Lanes));
        pull[k] += weight * (mine[k] - theirs);
      }
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < kCount; ++k) {
      const Lanes mixed = mine[k] - size * pull[k];
      std::memcpy(&result[at + k * kLanes], &mixed, sizeof(Lanes));
    }
  }
  return at;
}

#ifdef __x86_64__
[[gnu::target("avx")]] std::size_t mix_with_avx(const Operands& operands) {
  return mix_groups<Quad, 1>(operands, mix_groups<Quad, 4>(operands, 0));
}
#endif

}  // namespace

void mix(VectorView own, std::span<const Source> sources, double size, std::span<double> result) {
  const Operands operands{own, sources, size, result};
  std::size_t at = 0;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) at = mix_with_avx(operands);
#endif
  at = mix_groups<Pair, 4>(operands, at);
  mix_groups<double, 1>(operands, mix_groups<Pair, 1>(operands, at));
}

}  // namespace nashnet::consensus
