#include "core/method/consensus/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "core/graph/spectrum.hpp"
#include "core/method/consensus/modes.hpp"
#include "core/method/controller.hpp"
#include "core/verdict/constants.hpp"

// Steps and gains in this file are scaled so that the Jacobian and the mixing both have size 1.
// The product of the two is then the load.

namespace nashnet::consensus {
namespace {

/// Factorising takes seconds beyond this many coordinates.
constexpr std::size_t kMaxModelledCoordinates = 1500;
/// Among more players, the search's last refinement costs much and gains a percent or so.
constexpr std::size_t kMaxFinelyTuned = 700;
/// A nonlinear cost's curvature is not trusted further off than this many times the decisions'
/// size.
constexpr double kTrustedReach = 8;
/// Below a load of 1, mixing is an average, which neither delay nor any graph can make unstable.
constexpr double kSafeLoad = 0.9;
/// Below 1/2, differences of one bit do not travel, so xi comes to rest and is no longer sent.
constexpr double kXiLoad = 0.45;

/// One step for all is more robust to a change of curvature, so scaling must be this much faster.
constexpr double kScalingMustGain = 1.25;

/// Gains are logged, and should give the same run when they are typed back in.
double three_digits(double value) {
  const std::string text = fmt::format("{:.2e}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

/// By how much the logarithm of the slowest mode falls in a round.
double decay(const Modes& modes, double step) {
  double worst = -0.99;
  for (const Complex mode : modes) {
    worst = std::max(worst, step * (step * std::norm(mode) - 2 * mode.real()));
  }
  return modes.empty() ? 0 : -std::log1p(worst) / 2;
}

/// The step at which the first mode stops shrinking; not positive if one grows at any step.
double stability_limit(const Modes& modes) {
  double limit = modes.empty() ? 0 : kInfinity;
  for (const Complex mode : modes) limit = std::min(limit, 2 * (1.0 / mode).real());
  return limit;
}

/// The largest of |1 - step * mu| is convex in the step, so thirds can be cut away.
double fastest_step(const Modes& modes, double high) {
  double low = 0;
  for (int cut = 0; cut < 24; ++cut) {
    const double third = (high - low) / 3;
    if (decay(modes, low + third) < decay(modes, high - third)) {
      low += third;
    } else {
      high -= third;
    }
  }
  return high;
}

struct Candidate {
  double gain = 0;
  double step = 0;
  double decay = -kInfinity;
};

class Tuner {
 public:
  Tuner(const Scenario& scenario, const Costs& costs, const Digraph& graph, const Mixing& mixing,
        VectorView x, const LocalCurvature& local, const TuningRequest& request,
        Vector step_scales = {})
      : graph_(graph),
        step_scales_(std::move(step_scales)),
        request_(request),
        mixes_(Options(scenario.method).mixes && graph.size() > 1),
        estimates_xi_(mixes_ && Options(scenario.method).balance == Balance::kEstimated),
        staleness_(graph.size() > 1 ? staleness(scenario.network) : 0),
        margin_(is_quadratic(costs) && staleness_ == 0 ? 0.94 : 0.85),
        mixing_(mixing) {
    const Layout& layout = scenario.game.layout;
    std::optional<Jacobian> jacobian = jacobian_at(layout, costs, x, local.stiffness);
    if (jacobian) jacobian->rescale(step_scales_);
    Vector stiffness = local.stiffness;
    for (std::size_t k = 0; k < step_scales_.size(); ++k) stiffness[k] *= step_scales_[k];
    unit_ = jacobian ? jacobian->norm
                     : largest_magnitude(stiffness) * static_cast<double>(graph.size());
    if (!std::isnormal(unit_)) {
      unit_ = 1;
      jacobian.reset();
    }
    for (std::size_t k = 0; k < x.size(); ++k) {
      if (!local.active_set[k]) stiffest_ = std::max(stiffest_, stiffness[k] / unit_);
    }
    if (!jacobian || x.size() > kMaxModelledCoordinates) return;
    coupling_ = coupling(layout, *jacobian);
    game_.emplace(layout, std::move(*jacobian), local.active_set);
    if (mixes_) model_.emplace(*game_, mixing_);
    if (mixes_ && staleness_ == 0 && request.step_divisor == 1) {
      max_load_ = std::max(kSafeLoad, margin_ * stability_limit(mixing_.modes()));
    }
  }

  Tuning run() {
    Candidate best = search();
    if (!(best.decay > 0)) best = rule_of_thumb();
    if (!request_.step) {
      best.step /= request_.step_divisor;
      if (!request_.alpha) best.gain *= request_.step_divisor;
    } else if (!request_.alpha && request_.step_divisor > 1) {
      best.gain = std::min(best.gain, kSafeLoad / best.step) / std::sqrt(request_.step_divisor);
    }
    return describe(best);
  }

  /// The slowest modes are then left out of the model, so it promises too much.
  [[nodiscard]] bool is_singular() const { return game_ && game_->is_singular(); }

 private:
  /// The largest sum along a row of what other players' decisions contribute.
  static double coupling(const Layout& layout, const Jacobian& jacobian) {
    double largest = 0;
    for (PlayerIndex player = 0; player < layout.players(); ++player) {
      const Block own = layout.block(player);
      for (std::size_t k = own.offset; k < own.end(); ++k) {
        double total = 0;
        for (const Term& term : jacobian.rows[k]) {
          const bool is_own = term.operand >= own.offset && term.operand < own.end();
          total += is_own ? 0 : std::abs(term.coefficient);
        }
        largest = std::max(largest, total);
      }
    }
    return largest;
  }

  [[nodiscard]] double gain_of(double alpha) const { return alpha * mixing_.busiest / unit_; }

  const Modes& modes_at(double gain) {
    const auto [found, is_new] = modes_.try_emplace(gain);
    if (!is_new || !game_) return found->second;
    found->second = model_ ? model_->modes(gain) : game_->modes();
    // Old news of the others makes a mode that turns overshoot as a longer step would.
    for (Complex& mode : found->second) {
      if (!mixes_) mode.imag(mode.imag() * std::sqrt(1 + 2 * staleness_));
    }
    return found->second;
  }

  /// The limits on the step that the modes do not show.
  [[nodiscard]] double step_ceiling(double gain) const {
    if (!mixes_) return staleness_ > 0 ? 2.2 / ((staleness_ + 0.5) * coupling_) : kInfinity;
    // Until xi settles, the stiffest player may also be mixing at the cap.
    return std::min(max_load_ / gain, estimates_xi_ ? 1.4 / stiffest_ : kInfinity);
  }

  Candidate try_gain(double gain) {
    const Modes& modes = modes_at(gain);
    if (request_.step) {
      const double step = *request_.step * unit_;
      return {gain, step, std::min(decay(modes, step), decay(modes, step / margin_))};
    }
    const double limit = margin_ * stability_limit(modes);
    if (limit <= 0) return {gain};
    const double step = fastest_step(modes, std::min(limit, step_ceiling(gain)));
    return {gain, step, decay(modes, step)};
  }

  /// Multiplies the gain by `factor` for as long as that helps.
  Candidate climb(Candidate best, double factor) {
    const double ceiling = request_.step ? max_load_ / best.step : kInfinity;
    for (int moves = 0; moves < 40 && best.gain * factor <= ceiling; ++moves) {
      const Candidate next = try_gain(best.gain * factor);
      // A lower gain is closer to instability, and has to earn its place.
      if (!(next.decay > best.decay * (factor < 1 ? 1.02 : 1))) break;
      best = next;
    }
    return best;
  }

  Candidate search() {
    if (!mixes_) return try_gain(0);
    if (request_.alpha) return try_gain(gain_of(*request_.alpha));
    if (!game_ || game_repels()) return {};
    Candidate best = try_gain(request_.step ? max_load_ / (*request_.step * unit_)
                                            : 2 * std::max(stiffest_, 1e-3));
    for (int tries = 0; tries < 12 && !(best.decay > 0); ++tries) {
      best = try_gain(best.gain * (request_.step ? 0.75 : 4));
    }
    if (!(best.decay > 0)) return best;
    for (const double factor : {2.0, std::sqrt(2.0), std::sqrt(std::sqrt(2.0))}) {
      if (factor < std::sqrt(2.0) && graph_.size() > kMaxFinelyTuned) break;
      const Candidate higher = climb(best, factor);
      best = higher.gain > best.gain ? higher : climb(best, 1 / factor);
    }
    return best;
  }

  [[nodiscard]] bool game_repels() const {
    if (!game_) return false;
    const Modes modes = game_->modes();
    return std::ranges::any_of(modes, [](Complex mu) { return mu.real() < 1e-9 * std::abs(mu); });
  }

  [[nodiscard]] Candidate rule_of_thumb() const {
    constexpr double kStep = 0.5;
    constexpr double kLoad = 0.7;
    const double step = request_.step ? *request_.step * unit_ : kStep;
    if (!mixes_) return {0, request_.step ? step : std::min(step, step_ceiling(0))};
    if (!request_.alpha) return {kLoad / step, step};
    const double gain = gain_of(*request_.alpha);
    return {gain, request_.step ? step : std::min(step, kLoad / gain)};
  }

  Tuning describe(const Candidate& chosen) {
    Tuning tuning;
    Gains& gains = tuning.gains;
    gains.step_scales = step_scales_;
    gains.step = request_.step.value_or(three_digits(chosen.step / unit_));
    gains.alpha =
        request_.alpha.value_or(mixes_ ? three_digits(chosen.gain * unit_ / mixing_.busiest) : 1);
    tuning.load = gains.step * gains.alpha * (mixes_ ? mixing_.busiest : 0);
    gains.mixing_cap = std::min(1.05 * tuning.load, 1.1 * max_load_);
    double degree = 0;
    for (PlayerIndex player = 0; player < graph_.size(); ++player) {
      degree = std::max(degree, graph_.in_degree(player));
    }
    // Lost and late messages distort xi, and do so less if it moves slowly.
    gains.xi_step = mixes_ ? kXiLoad / (degree * (1 + staleness_)) : 0;

    const Modes& modes = modes_at(chosen.gain);
    const double rate = decay(modes, chosen.step);
    tuning.largest_step = stability_limit(modes) / unit_;
    tuning.outlook = outlook(modes, rate);
    const double rounds = rate > 0 ? 1 / rate : static_cast<double>(graph_.size()) / chosen.step;
    tuning.time_constant = rounds * (1 + staleness_ * mean_load(tuning.load));
    return tuning;
  }

  [[nodiscard]] Tuning::Outlook outlook(const Modes& modes, double rate) const {
    if (modes.empty()) return Tuning::Outlook::kUnknown;
    if (rate > 0) return Tuning::Outlook::kConverges;
    if (game_repels()) return Tuning::Outlook::kGameRepels;
    return stability_limit(modes) > 0 ? Tuning::Outlook::kStepTooLarge
                                      : Tuning::Outlook::kAlphaTooSmall;
  }

  [[nodiscard]] double mean_load(double largest) const {
    double mean = 0;
    for (PlayerIndex player = 0; player < graph_.size(); ++player) {
      for (const Neighbour& pull : mixing_.pulls[player]) {
        mean += mixing_.influence[player] * pull.weight * largest;
      }
    }
    return mean;
  }

  const Digraph& graph_;
  Vector step_scales_;
  TuningRequest request_;
  bool mixes_;
  bool estimates_xi_;
  double staleness_;
  double margin_;  ///< The share of a stability limit that may be used.
  const Mixing& mixing_;
  double unit_ = 1;  ///< The Jacobian's norm.
  double stiffest_ = 0;
  double coupling_ = 1;
  double max_load_ = kSafeLoad;
  std::optional<LocalGame> game_;
  std::optional<ConsensusModel> model_;
  std::map<double, Modes> modes_;
};

/// Jacobi scaling, with 1 for the stiffest coordinate. Empty if all are about as stiff.
Vector jacobi_scales(const LocalCurvature& local) {
  constexpr double kAlike = 1.5;
  const double stiffest = largest_magnitude(local.stiffness);
  Vector scales;
  for (const double stiffness : local.stiffness) {
    const double scale = stiffest / std::abs(stiffness);
    scales.push_back(std::isnormal(scale) ? three_digits(scale) : 1);
  }
  return largest_magnitude(scales) > kAlike ? scales : Vector();
}

/// The curvature to assume for coordinate k, which has a slope: its own where the Newton step
/// bears that out, and otherwise enough to keep that step from overshooting.
double safe_curvature(const Game& game, Cost& cost, Block own, std::size_t k,
                      const Residuals& now) {
  constexpr int kMaxHalvings = 60;
  const double slope = now.gradient[k];
  const double curvature = std::abs(now.curvature[k]);
  const double trusted =
      std::max(curvature, std::abs(slope) / (kTrustedReach * std::max(now.scale, 1.0)));
  if (cost.is_quadratic() || cost.access() == CostAccess::kReport) return trusted;
  if (std::abs(slope) < 1e-6 * curvature * std::abs(now.decisions[k])) return trusted;

  Vector x = now.decisions;
  Vector gradient(own.size);
  cost.gradient(x, gradient);
  const double constraint_force = slope - gradient[k - own.offset];
  // NaN if the step leaves the domain.
  const auto slope_left = [&](double assumed) {
    x[k] = std::clamp(now.decisions[k] - slope / assumed, game.box.lower[k], game.box.upper[k]);
    if (!cost.is_reachable(now.decisions, x)) return kNotANumber;
    cost.gradient(x, gradient);
    return (gradient[k - own.offset] + constraint_force) / slope;
  };
  if (curvature < trusted && curvature > 0 && std::abs(slope_left(curvature)) < 0.5)
    return curvature;
  double assumed = trusted;
  for (int halvings = 0; halvings < kMaxHalvings && !(slope_left(assumed) > -0.5); ++halvings)
    assumed *= 2;
  return assumed;
}

}  // namespace

LocalCurvature local_curvature_at(const Game& game, const Costs& costs, const Residuals& now) {
  const std::size_t size = game.layout.dimension();
  LocalCurvature local{.stiffness = Vector(size), .active_set = std::vector<bool>(size)};
  if (now.undefined) return local;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const Block own = game.layout.block(player);
    for (std::size_t k = own.offset; k < own.end(); ++k) {
      const double slope = now.gradient[k];
      const double room =
          slope > 0 ? now.decisions[k] - game.box.lower[k] : game.box.upper[k] - now.decisions[k];
      local.active_set[k] = slope != 0 && room == 0;
      local.stiffness[k] = now.curvature[k];
      if (local.active_set[k] || (costs[player]->is_quadratic() && now.curvature[k] != 0)) continue;
      local.stiffness[k] = slope == 0 ? std::abs(now.curvature[k])
                                      : safe_curvature(game, *costs[player], own, k, now);
    }
  }
  return local;
}

Tuning fastest_gains(const Scenario& scenario, const Costs& costs, const Digraph& graph,
                     VectorView x, const LocalCurvature& local, const TuningRequest& request) {
  const Mixing mixing(graph, Options(scenario.method).balance);
  Tuner uniform(scenario, costs, graph, mixing, x, local, request);
  // A gain that the user gave is in the game's own units.
  Vector scales = request.alpha || request.step ? Vector() : jacobi_scales(local);
  if (scales.empty()) return uniform.run();
  Tuning scaled = Tuner(scenario, costs, graph, mixing, x, local, request, std::move(scales)).run();
  if (uniform.is_singular()) return scaled;
  // Where a player feels the others far more than itself, scaling by its own curvature does harm.
  Tuning plain = uniform.run();
  const auto converges = [](const Tuning& each) {
    return each.outlook == Tuning::Outlook::kConverges;
  };
  const bool is_plain_better =
      converges(plain) &&
      (!converges(scaled) || plain.time_constant < kScalingMustGain * scaled.time_constant);
  return is_plain_better ? plain : scaled;
}

double alpha_bound(const GameConstants& constants, const Digraph& graph, Balance balance,
                   std::optional<double> known_lambda2) {
  if (!constants.is_strongly_monotone()) return kInfinity;
  if (graph.size() == 1) return 0;
  double connectivity = known_lambda2 ? *known_lambda2 : lambda2(graph, left_null_vector(graph));
  // On the balanced graph that this rule is meant for, every xi_i is 1 / N.
  if (balance == Balance::kNone) connectivity *= static_cast<double>(graph.size());
  const double l = std::max(constants.lipschitz, constants.extended_lipschitz);
  return l * (l / constants.monotonicity + 1) / connectivity;
}

}  // namespace nashnet::consensus
