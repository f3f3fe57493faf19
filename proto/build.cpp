#include "proto/build.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>

namespace nashnet {
namespace {

/// A hash of the C library's elementary functions as they run on this processor. Two versions of
/// one round differently at about one argument in a thousand, so it takes many.
std::uint64_t hash_elementary_functions() {
  constexpr int kArguments = 8192;
  constexpr std::uint64_t kFnvPrime = 0x100000001b3;
  std::uint64_t hash = 0;
  for (int k = 1; k <= kArguments; ++k) {
    const double unit = k / (kArguments + 1.0);
    const double x = 11 * unit;
    for (const double value :
         {std::pow(x, 3 - 5 * unit), std::exp(x - 5), std::log(x), std::log1p(x), std::sin(x),
          std::cos(x), std::asin(unit), std::atan(x), std::sinh(x), std::cosh(x), std::tanh(unit),
          std::asinh(x), std::erf(unit), std::hypot(1.0, x)}) {
      hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(value)) * kFnvPrime, 29);
    }
  }
  return hash;
}

}  // namespace

const wire::Build& this_build() {
  static const wire::Build build = [] {
    wire::Build made;
    made.set_release(NASHNET_VERSION);
    made.set_arithmetic(hash_elementary_functions());
    return made;
  }();
  return build;
}

std::optional<std::string> describe_mismatch(const wire::Build& other) {
  const wire::Build& own = this_build();
  if (other.release() != own.release()) {
    return fmt::format("{}, and the coordinator runs {}",
                       other.release().empty()
                           ? "does not report its release"
                           : fmt::format("runs release {:.40}", other.release()),
                       own.release());
  }
  if (other.arithmetic() == own.arithmetic()) return std::nullopt;
  return "has a processor or C library that rounds pow, exp and the like differently from the "
         "coordinator's";
}

}  // namespace nashnet
