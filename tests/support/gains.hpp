#pragma once

#include "core/method/consensus/gains.hpp"

namespace nashnet {

using consensus::Balance;
using consensus::Gains;

/// Consensus with these options; 0 is automatic.
inline MethodOptions consensus_with(double alpha, double step,
                                    Balance balance = Balance::kEstimated) {
  MethodOptions method;
  if (alpha > 0) method.options["alpha"] = alpha;
  if (step > 0) method.options["step"] = step;
  if (balance == Balance::kExact) method.options["balance"] = "exact";
  if (balance == Balance::kNone) method.options["balance"] = "none";
  return method;
}

}  // namespace nashnet
