#include "core/method/consensus/gains.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/method/consensus/released_names.hpp"

namespace nashnet::consensus {

OptionSpec alpha_option() { return {released::kAlpha, {"auto", "theorem"}, true}; }
OptionSpec step_option() { return {released::kStep, {"auto"}, true}; }
OptionSpec balance_option() { return {released::kBalance, {"estimated", "exact", "none"}}; }

Options::Options(const MethodOptions& method)
    : mixes(method.name == "consensus"),
      alpha(method.number(released::kAlpha)),
      alpha_from_theorem(method.word(released::kAlpha) == "theorem"),
      step(method.number(released::kStep)),
      balance(method.word(released::kBalance) == "exact"  ? Balance::kExact
              : method.word(released::kBalance) == "none" ? Balance::kNone
                                                          : Balance::kEstimated) {}

Gains Gains::of_player(Block own) const {
  Gains told{alpha, step, xi_step, mixing_cap};
  if (step_scales.empty()) return told;
  const double least = std::ranges::min(own.of(step_scales));
  told.alpha /= least;
  told.step *= least;
  for (const double scale : own.of(step_scales)) told.step_scales.push_back(scale / least);
  return told;
}

Vector Gains::steps(std::size_t size) const {
  if (!step_scales.empty() && step_scales.size() != size) {
    throw RunError("the step sizes do not fit this player");
  }
  Vector all(size, step);
  for (std::size_t k = 0; k < step_scales.size(); ++k) all[k] *= step_scales[k];
  return all;
}

NamedVectors Gains::to_parameters() const {
  return {{"alpha", {alpha}},           {"step", {step}},
          {"xi_step", {xi_step}},       {"mixing_cap", {mixing_cap}},
          {"step_scales", step_scales}, {"exact_xi", {exact_xi}}};
}

Gains Gains::from_parameters(const NamedVectors& parameters) {
  const auto number = [&](std::string_view name) {
    const Vector values = value_or(parameters, name, {});
    if (values.size() != 1) throw RunError("the gains are incomplete");
    return values.front();
  };
  return {.alpha = number("alpha"),
          .step = number("step"),
          .xi_step = number("xi_step"),
          .mixing_cap = number("mixing_cap"),
          .step_scales = value_or(parameters, "step_scales", {}),
          .exact_xi = number("exact_xi")};
}

}  // namespace nashnet::consensus
