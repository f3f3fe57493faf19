#include "core/game/proximal_operator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

using Kind = ConicQp::Row;

constexpr int kLinearisations = 100;
constexpr int kHalvings = 60;
/// Newton's method squares the error, so after a relative step this small only rounding is left.
constexpr double kLastStep = 1e-9;
/// A step is halved if it leaves a row broken by this many times what its slope accounts for.
constexpr double kTrust = 4;

}  // namespace

std::vector<const Program*> programs_of(const Program* cost,
                                        std::span<const Constraint> constraints) {
  std::vector<const Program*> programs;
  if (cost != nullptr) programs.push_back(cost);
  for (const Constraint& constraint : constraints) {
    if (!constraint.is_linear()) programs.push_back(&constraint.nonlinear);
  }
  return programs;
}

ProximalOperator::ProximalOperator(const Program* cost, std::span<const Constraint> constraints,
                                   Box bounds, Block block)
    : block_(block),
      bounds_(std::move(bounds)),
      has_cost_(cost != nullptr),
      evaluator_(programs_of(cost, constraints), block, Evaluator::Kinks::kLifted),
      row_(evaluator_.variables()) {
  const auto count_row = [&](std::optional<Evaluator::Node> node) {
    if (node && !evaluator_.is_linear(*node)) curved_.emplace_back(multiplier_count_, *node);
    ++multiplier_count_;
  };
  std::size_t program = has_cost_ ? 1 : 0;
  for (const Constraint& constraint : constraints) {
    Row& row =
        rows_.emplace_back(Row{.bound = constraint.bound, .is_equality = constraint.is_equality});
    for (const auto& [k, coefficient] : constraint.terms) {
      if (block.contains(k)) {
        row.own.push_back({static_cast<std::uint32_t>(k - block.offset), coefficient});
      } else {
        row.others.push_back({k, coefficient});
      }
    }
    if (!constraint.is_linear()) row.nonlinear = evaluator_.result(program++);
    count_row(row.nonlinear);
  }
  for (const Evaluator::Kink& kink : evaluator_.kinks()) {
    if (kink.is_norm) ++multiplier_count_;
    std::ranges::for_each(kink.arguments, count_row);
  }
  for (std::size_t k = 0; k < block.size; ++k) {
    multiplier_count_ +=
        (bounds_.lower[k] > -kInfinity ? 1U : 0U) + (bounds_.upper[k] < kInfinity ? 1U : 0U);
  }
}

ProximalOperator::Outcome ProximalOperator::apply(VectorView x, VectorView gradient,
                                                  VectorView steps, std::span<double> multipliers,
                                                  std::span<double> point) {
  at_.assign(x.begin(), x.end());
  centre_.assign(block_.of(x).begin(), block_.of(x).end());
  for (std::size_t k = 0; k < block_.size; ++k) {
    at_[block_.offset + k] = std::clamp(centre_[k], bounds_.lower[k], bounds_.upper[k]);
  }
  linear_.assign(gradient.begin(), gradient.end());
  linear_.resize(evaluator_.variables());
  evaluator_.evaluate(at_);
  const bool is_defined = linearise();
  if (has_cost_) add_kink_weights();
  if (!is_defined || !all_finite(linear_) || !all_finite(centre_)) {
    std::ranges::fill(multipliers, 0);
    std::ranges::fill(point, kNotANumber);
    return Outcome::kUndefined;
  }

  bool is_feasible = true;
  for (int linearisations = 0; linearisations < kLinearisations; ++linearisations) {
    set_objective(steps, multipliers);
    is_feasible = solver_.solve(problem_, multipliers);
    const bool is_last = curved_.empty() || relative_step() <= kLastStep;
    // A convex constraint lies within its linearisation, so then it cannot be met either.
    if (is_last || !is_feasible) {
      for (std::size_t k = 0; k < block_.size; ++k) at_[block_.offset + k] += solver_.step()[k];
      break;
    }
    if (advance() == 0) break;
  }
  if (!is_feasible) {
    find_conflict(multipliers);
    std::ranges::fill(multipliers, 0);
  }
  finish(multipliers, point);
  return is_feasible ? Outcome::kSolved : Outcome::kInfeasible;
}

void ProximalOperator::add_kink_slopes(VectorView x, std::span<double> slopes) {
  if (!has_cost_) return;
  evaluator_.evaluate(x);
  evaluator_.differentiate();
  Vector steepest(evaluator_.variables());
  for (const auto& [variable, slope] : evaluator_.gradient(evaluator_.result(0))) {
    if (variable >= block_.size) steepest[variable] = std::abs(slope);
  }
  for (std::size_t k = evaluator_.kinks().size(); k-- > 0;) {
    for (const Evaluator::Node argument : evaluator_.kinks()[k].arguments) {
      for (const auto& [variable, slope] : evaluator_.gradient(argument)) {
        steepest[variable] =
            std::max(steepest[variable], steepest[block_.size + k] * std::abs(slope));
      }
    }
  }
  for (std::size_t k = 0; k < block_.size; ++k) slopes[k] += steepest[k];
}

// A kink whose weight is negative here cannot be minimised over. It is linearised on its branch.
void ProximalOperator::add_kink_weights() {
  for (const auto& [variable, slope] : evaluator_.gradient(evaluator_.result(0))) {
    if (variable >= block_.size) linear_[variable] = slope;
  }
  for (std::size_t k = evaluator_.kinks().size(); k-- > 0;) {
    if (!(linear_[block_.size + k] < 0)) continue;
    const double weight = std::exchange(linear_[block_.size + k], 0);
    const auto& [node, is_norm, arguments, ordinal] = evaluator_.kinks()[k];
    if (!is_norm) add_scaled(linear_, weight, evaluator_.gradient(arguments[evaluator_.branch(k)]));
    if (!is_norm || evaluator_.value(node) == 0) continue;
    for (const Evaluator::Node argument : arguments) {
      add_scaled(linear_, weight * evaluator_.value(argument) / evaluator_.value(node),
                 evaluator_.gradient(argument));
    }
  }
}

bool ProximalOperator::linearise() {
  evaluator_.differentiate();
  problem_.clear_rows();
  const VectorView own = block_.of(at_);
  bool is_defined = true;
  for (const Row& row : rows_) {
    const Kind kind = row.is_equality ? Kind::kEquality : Kind::kInequality;
    const double value = dot(row.own, own) + (dot(row.others, at_) - row.bound);
    if (!row.nonlinear) {
      problem_.add_row(kind, row.own, value);
      is_defined &= std::isfinite(value);
      continue;
    }
    row_.add(1, row.own);
    row_.add(1, evaluator_.gradient(*row.nonlinear));
    is_defined &= add_row(kind, value + evaluator_.value(*row.nonlinear));
  }
  for (const auto& [node, is_norm, arguments, ordinal] : evaluator_.kinks()) {
    if (is_norm) {
      row_.add(-1, evaluator_.gradient(node));
      is_defined &= add_row(Kind::kConeHead, -evaluator_.value(node));
    }
    for (const Evaluator::Node argument : arguments) {
      row_.add(1, evaluator_.gradient(argument));
      if (!is_norm) row_.add(-1, evaluator_.gradient(node));
      is_defined &=
          is_norm ? add_row(Kind::kConeTail, evaluator_.value(argument))
                  : add_row(Kind::kInequality, evaluator_.value(argument) - evaluator_.value(node));
    }
  }
  for (const double sign : {-1.0, 1.0}) {
    for (std::uint32_t k = 0; k < block_.size; ++k) {
      const double bound = sign < 0 ? bounds_.lower[k] : bounds_.upper[k];
      const Term entry{k, sign};
      if (std::isfinite(bound))
        problem_.add_row(Kind::kInequality, {&entry, 1}, sign * (own[k] - bound));
    }
  }
  return is_defined;
}

bool ProximalOperator::add_row(Kind kind, double value) {
  const bool has_slope = std::ranges::all_of(
      row_.sum(), [](const Term& entry) { return std::isfinite(entry.coefficient); });
  // A row with room to spare needs no slope, as sqrt(sumsq(v)) <= 1 has none at 0.
  problem_.add_row(kind, has_slope ? SparseView(row_.sum()) : SparseView(), value);
  row_.clear();
  return std::isfinite(value) && (has_slope || (kind == Kind::kInequality && value < 0));
}

void ProximalOperator::set_objective(VectorView steps, VectorView multipliers) {
  problem_.linear = linear_;
  problem_.diagonal.assign(linear_.size(), 0);
  problem_.metric.resize(linear_.size());
  problem_.origin.resize(linear_.size());
  for (std::size_t k = 0; k < block_.size; ++k) {
    problem_.origin[k] = at_[block_.offset + k];
    problem_.metric[k] = problem_.diagonal[k] = 1 / steps[k];
    problem_.linear[k] += (problem_.origin[k] - centre_[k]) / steps[k];
  }
  // A kink's unit is how far its steepest argument moves for one unit of the variables.
  std::size_t variable = block_.size;
  for (const Evaluator::Kink& kink : evaluator_.kinks()) {
    double steepest = 0;
    for (const Evaluator::Node argument : kink.arguments) {
      double square = 0;
      for (const auto& [k, slope] : evaluator_.gradient(argument))
        square += slope * slope / problem_.metric[k];
      if (std::isfinite(square)) steepest = std::max(steepest, square);
    }
    problem_.origin[variable] = evaluator_.value(kink.node);
    problem_.metric[variable++] = 1 / (steepest > 1e-100 * steps[0] ? steepest : steps[0]);
  }

  problem_.curvature.clear();
  if (curved_.empty()) return;
  evaluator_.clear_seeds();
  for (const auto& [row, node] : curved_) evaluator_.seed(node, multipliers[row]);
  evaluator_.backpropagate(false);
  evaluator_.append_hessian(problem_.curvature);
}

double ProximalOperator::relative_step() const {
  double largest = 0;
  double size = 0;
  for (std::size_t k = 0; k < block_.size; ++k) {
    const double unit = std::sqrt(problem_.metric[k]);
    largest = std::max(largest, std::abs(solver_.step()[k]) * unit);
    size =
        std::max({size, std::abs(problem_.origin[k]) * unit, 1e-6 * std::abs(linear_[k]) / unit});
  }
  return largest == 0 ? 0 : largest / size;
}

double ProximalOperator::advance() {
  // The most that each curved function may reach, but for the share of the step that is taken.
  Vector level;
  Vector rise;
  for (const auto& [row, node] : curved_) {
    double length = 0;
    for (const auto& [k, slope] : problem_.rows[row]) length += std::abs(slope * solver_.step()[k]);
    level.push_back(evaluator_.value(node) + kTrust * std::abs(problem_.offsets[row]) +
                    1e-12 * std::abs(evaluator_.value(node)));
    rise.push_back(kTrust * std::max(length, solver_.row_length(row) * step_length()));
  }
  double share = 1;
  for (int halvings = 0; halvings <= kHalvings; ++halvings, share /= 2) {
    if (halvings == kHalvings) share = 0;
    for (std::size_t k = 0; k < block_.size; ++k) {
      at_[block_.offset + k] = std::clamp(problem_.origin[k] + share * solver_.step()[k],
                                          bounds_.lower[k], bounds_.upper[k]);
    }
    evaluator_.evaluate(at_);
    bool is_trusted = true;
    for (std::size_t r = 0; r < curved_.size(); ++r) {
      is_trusted &= evaluator_.value(curved_[r].second) <= level[r] + share * rise[r];
    }
    if (is_trusted && linearise()) break;
  }
  return share;
}

double ProximalOperator::step_length() const {
  double square = 0;
  for (std::size_t k = 0; k < block_.size; ++k) {
    square += problem_.metric[k] * solver_.step()[k] * solver_.step()[k];
  }
  return std::sqrt(square);
}

// Puts exactly on its limit each coordinate that a bound, or a row of that one term, holds there.
void ProximalOperator::finish(VectorView multipliers, std::span<double> point) const {
  std::ranges::copy(block_.of(at_), point.begin());
  const auto snap = [&](std::size_t k, double limit) {
    const double size =
        std::abs(centre_[k]) + std::abs(limit) + std::abs(linear_[k]) / problem_.metric[k];
    if (std::abs(point[k] - limit) <= kLastStep * size) point[k] = limit + 0.0;
  };
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    const Row& row = rows_[r];
    if (row.nonlinear || row.own.size() != 1 || !row.others.empty()) continue;
    if (row.is_equality || multipliers[r] > 0)
      snap(row.own[0].operand, row.bound / row.own[0].coefficient);
  }
  std::size_t row = multiplier_count_;
  for (const Vector* bounds : {&bounds_.upper, &bounds_.lower}) {
    for (std::size_t k = block_.size; k-- > 0;) {
      if (std::isfinite((*bounds)[k]) && multipliers[--row] > 0) snap(k, (*bounds)[k]);
    }
  }
  for (std::size_t k = 0; k < block_.size; ++k) {
    // Where a kink or a row holds it at 0, what is left is the rounding of the terms that cancel.
    const double cancelled = std::abs(centre_[k]) + std::abs(linear_[k]) / problem_.metric[k];
    if (std::abs(point[k]) <= 2 * kEpsilon * cancelled) point[k] = 0;
    point[k] = std::clamp(point[k], bounds_.lower[k], bounds_.upper[k]);
  }
}

double ProximalOperator::violation() const {
  double largest = 0;
  for (std::size_t r = 0; r < problem_.offsets.size(); ++r) {
    if (problem_.kinds[r] == Kind::kConeHead || problem_.kinds[r] == Kind::kConeTail) continue;
    const double value = problem_.offsets[r] + dot(problem_.rows[r], solver_.step());
    double slope = 0;
    for (const Term& term : problem_.rows[r]) slope = std::max(slope, std::abs(term.coefficient));
    const double excess = problem_.kinds[r] == Kind::kEquality ? std::abs(value) : value;
    largest = std::max(largest, excess / (slope > 0 ? slope : 1));
  }
  return largest;
}

void ProximalOperator::find_conflict(VectorView multipliers) {
  const auto force = [&](std::size_t r) {
    return std::abs(multipliers[r]) * solver_.row_length(r);
  };
  double largest = 0;
  conflict_.clear();
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    const double value = rows_[r].is_equality ? std::abs(problem_.offsets[r]) : problem_.offsets[r];
    if (solver_.row_length(r) == 0 && value > 0) return conflict_.push_back(r);
    largest = std::max(largest, force(r));
  }
  for (std::size_t r = 0; r < rows_.size(); ++r) {
    if (force(r) > 1e-4 * largest) conflict_.push_back(r);
  }
}

}  // namespace nashnet
