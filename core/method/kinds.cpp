#include <fmt/core.h>

#include <array>

#include "core/error.hpp"
#include "core/method/method.hpp"

namespace nashnet {

std::unique_ptr<Method> make_consensus(const PlayerConfig& config, Cost& cost);
std::unique_ptr<Method> make_gradient_play(const PlayerConfig& config, Cost& cost);
std::unique_ptr<Method> make_flood(const PlayerConfig& config, Cost& cost);

std::span<const MethodKind> method_kinds() {
  static constexpr std::array kKinds{
      MethodKind{
          .name = "consensus", .make = make_consensus, .uses_alpha = true, .uses_step = true},
      MethodKind{.name = "gradient-play",
                 .make = make_gradient_play,
                 .uses_step = true,
                 .needs_complete_graph = true},
      MethodKind{.name = "flood", .make = make_flood, .shares_one_point = true},
  };
  return kKinds;
}

const MethodKind& method_kind(std::string_view name) {
  for (const MethodKind& kind : method_kinds()) {
    if (kind.name == name) return kind;
  }
  throw InputError(fmt::format("there is no method called '{}'", name));
}

}  // namespace nashnet
