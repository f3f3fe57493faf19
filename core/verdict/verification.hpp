#pragma once

#include <string>
#include <vector>

#include "core/scenario.hpp"
#include "core/verdict/deviation.hpp"
#include "core/verdict/error_estimate.hpp"

namespace nashnet {

/// `converged` promises that each coordinate is within this many tolerances, in its own scale.
inline constexpr double kPromisedTolerances = 1000;

/// Whether a point with a small residual is an equilibrium.
struct Verification {
  enum class Result : std::uint8_t {
    kVerified,
    kTooFar,   ///< Further rounds may help.
    kRefuted,  ///< They will not.
  };

  Result result = Result::kTooFar;
  double error_estimate = kInfinity;
  std::string message;  ///< What was found and, unless it is verified, what to try.
};

Verification verify(const Scenario& scenario, const Costs& costs, const Residuals& at);

/// What the verdict cannot check, because some costs are not formulas that it can read.
std::vector<std::string> unchecked(const Scenario& scenario, const Costs& costs);

}  // namespace nashnet
