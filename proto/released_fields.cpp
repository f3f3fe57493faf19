#include "proto/released_fields.hpp"

#include <cmath>

#include "core/method/consensus/gains.hpp"
#include "core/method/consensus/released_names.hpp"
#include "proto/convert.hpp"

namespace nashnet::released {

void encode(const MethodOptions& method, wire::Share& message) {
  message.set_balance(static_cast<wire::Share::Balance>(consensus::Options(method).balance));
}

void decode(const wire::Share& message, MethodOptions& method) {
  if (message.balance() == wire::Share::EXACT) method.options[kBalance] = "exact";
  if (message.balance() == wire::Share::NONE) method.options[kBalance] = "none";
}

void encode(NamedVectors& parameters, wire::Setup& message) {
  for (const auto& [name, unused] : consensus::Gains().to_parameters()) {
    if (!parameters.contains(name)) return;
  }
  const auto gains = consensus::Gains::from_parameters(parameters);
  wire::Gains& sent = *message.mutable_gains();
  sent.set_alpha(gains.alpha);
  sent.set_step(gains.step);
  sent.set_xi_step(gains.xi_step);
  sent.set_mixing_cap(gains.mixing_cap);
  fill(sent.mutable_step_scales(), gains.step_scales);
  message.set_exact_xi(gains.exact_xi);
  for (const auto& [name, unused] : gains.to_parameters()) parameters.erase(name);
}

void decode(const wire::Setup& message, NamedVectors& parameters) {
  if (!message.has_gains()) return;
  const wire::Gains& sent = message.gains();
  parameters.merge(consensus::Gains{.alpha = sent.alpha(),
                                    .step = sent.step(),
                                    .xi_step = sent.xi_step(),
                                    .mixing_cap = sent.mixing_cap(),
                                    .step_scales = list_of(sent.step_scales()),
                                    .exact_xi = message.exact_xi()}
                       .to_parameters());
}

void encode(NamedValues& series, wire::Standing& message) {
  message.set_xi(value_or(series, kXi, kNotANumber));
  message.set_xi_movement(value_or(series, kXiMovement, 0));
  series.erase(kXi);
  series.erase(kXiMovement);
}

void decode(const wire::Standing& message, NamedValues& series) {
  if (!std::isnan(message.xi())) series[kXi] = message.xi();
  if (message.xi_movement() != 0) series[kXiMovement] = message.xi_movement();
}

}  // namespace nashnet::released
