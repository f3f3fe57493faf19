#include "core/game/domain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/game/operations.hpp"

namespace nashnet {
namespace {

using std::numbers::pi;

/// Each coordinate of another player counts this many times, because news of it comes late.
constexpr double kLagAllowance = 8;

/// How an operand depends on the decisions.
struct Dependence {
  bool is_linear = true;
  std::optional<Operand> variable;  ///< The one linear operand of which it is a function, if any.
  double others_read = 0;
};

Vector point_between(VectorView from, VectorView to, double fraction) {
  Vector point(from.size());
  for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::lerp(from[k], to[k], fraction);
  return point;
}

}  // namespace

Domain::Domain(const Program& program, Block own) {
  for (const auto& [op, argument, unused, exponent] : program.code) {
    if (op == Op::kLog || (op == Op::kPower && exponent < 0)) add_non_zero(program, argument);
    if (op == Op::kAsin) conditions_.push_back({Kind::kWithinOne, argument});
    if (op == Op::kLog || (op == Op::kPower && exponent != std::floor(exponent))) {
      const bool is_steep = op == Op::kLog || exponent < 1;
      conditions_.push_back({is_steep ? Kind::kUnderRoot : Kind::kNonNegative, argument});
    }
  }
  if (conditions_.empty()) return;
  describe_conditions(program, own);
  std::vector<Operand> operands;
  for (const Condition& condition : conditions_) operands.push_back(condition.operand);
  arguments_ = std::make_unique<Tape>(program, operands);
  at_from_.resize(operands.size());
  at_to_.resize(operands.size());
}

// A square or a product can pass through zero and keep its sign, so each factor gets a condition.
void Domain::add_non_zero(const Program& program, Operand operand) {
  std::set<Operand> factors{operand};
  while (!factors.empty()) {
    const Operand factor = factors.extract(std::prev(factors.end())).value();
    if (is_decision(factor)) {
      conditions_.push_back({Kind::kNonZero, factor});
      continue;
    }
    const Instruction& instruction = program.code[factor];
    const Op op = instruction.op;
    const bool is_multiple = op == Op::kSum && instruction.b == 1 && instruction.constant == 0;
    if (is_multiple || is_product(op) || op == Op::kPower) {
      for_each_operand(program, instruction, [&](Operand each) { factors.insert(each); });
    } else if (op == Op::kSin || op == Op::kCos) {
      conditions_.push_back(
          {op == Op::kSin ? Kind::kSineNonZero : Kind::kCosineNonZero, instruction.a});
    } else if (op != Op::kExp && op != Op::kCosh) {
      conditions_.push_back({Kind::kNonZero, factor});
    }
  }
}

void Domain::describe_conditions(const Program& program, Block own) {
  std::vector<Dependence> known;
  const auto dependence_of = [&](Operand operand) {
    if (!is_decision(operand)) return known[operand];
    return Dependence{true, operand, own.contains(coordinate_of(operand)) ? 0.0 : 1.0};
  };
  for (const Instruction& instruction : program.code) {
    Dependence result{.is_linear = instruction.op == Op::kSum};
    bool is_first = true;
    for_each_operand(program, instruction, [&](Operand operand) {
      const Dependence part = dependence_of(operand);
      result.is_linear = result.is_linear && part.is_linear;
      result.variable = is_first || result.variable == part.variable ? part.variable : std::nullopt;
      result.others_read += part.others_read;
      is_first = false;
    });
    result.others_read = std::min(result.others_read, static_cast<double>(program.terms.size()));
    if (result.is_linear && !result.variable) result.variable = static_cast<Operand>(known.size());
    known.push_back(result);
  }
  for (Condition& condition : conditions_) {
    const Dependence dependence = dependence_of(condition.operand);
    condition.is_univariate = !dependence.is_linear && dependence.variable;
    condition.others_read = dependence.others_read;
  }
}

double Domain::Condition::margin(double reference, double value) const {
  switch (kind) {
    case Kind::kNonNegative:
    case Kind::kUnderRoot:
      return value;
    case Kind::kNonZero:
      return reference < 0 ? -value : value;
    case Kind::kWithinOne:
      return 1 - std::abs(value);
    case Kind::kSineNonZero:
    case Kind::kCosineNonZero:
      break;
  }
  const double phase = kind == Kind::kSineNonZero ? 0 : pi / 2;
  const double zero_below = std::floor((reference - phase) / pi) * pi + phase;
  return std::min(value - zero_below, zero_below + pi - value);
}

bool Domain::Condition::holds(double margin) const {
  const bool is_closed =
      kind == Kind::kNonNegative || kind == Kind::kUnderRoot || kind == Kind::kWithinOne;
  return is_closed ? margin >= 0 : margin > 0;
}

bool Domain::is_reachable(VectorView from, VectorView to) {
  if (!arguments_) return true;
  arguments_->evaluate(from, at_from_);
  arguments_->evaluate(to, at_to_);
  for (std::size_t k = 0; k < conditions_.size(); ++k) {
    if (!conditions_[k].holds(conditions_[k].margin(at_from_[k], at_to_[k]))) return false;
  }
  return std::ranges::none_of(conditions_, &Condition::is_univariate) || holds_in_between(from, to);
}

// Tries the midpoint, and the lowest point of the parabola through it and both ends.
bool Domain::holds_in_between(VectorView from, VectorView to) {
  constexpr double kTouches = 1e-14;
  Vector middle(conditions_.size());
  Vector lowest(conditions_.size());
  arguments_->evaluate(point_between(from, to, 0.5), middle);
  for (std::size_t k = 0; k < conditions_.size(); ++k) {
    const Condition& condition = conditions_[k];
    if (!condition.is_univariate) continue;
    const auto margin = [&](const Vector& at) { return condition.margin(at_from_[k], at[k]); };
    if (!condition.holds(margin(middle))) return false;
    const double rise = margin(at_to_) - margin(at_from_);
    const double bend = margin(at_from_) + margin(at_to_) - 2 * margin(middle);
    if (!(2 * bend > std::abs(rise))) continue;
    arguments_->evaluate(point_between(from, to, 0.5 - rise / (4 * bend)), lowest);
    const double zero = condition.kind == Kind::kNonZero ? kTouches * bend : 0;
    if (!condition.holds(margin(lowest) - zero)) return false;
  }
  return true;
}

// The fraction-to-the-boundary rule of interior-point methods.
double Domain::step_limit(VectorView from, VectorView to, Movers movers) {
  if (!arguments_) return 1;
  double limit = is_reachable(from, to) ? 1 : 0.5;
  for (std::size_t k = 0; k < conditions_.size(); ++k) {
    const Condition& condition = conditions_[k];
    if (condition.kind == Kind::kNonNegative) continue;
    const double before = condition.margin(at_from_[k], at_from_[k]);
    const double used = before - condition.margin(at_from_[k], at_to_[k]);
    const double rivals = movers == Movers::kAll ? kLagAllowance * condition.others_read : 0;
    if (before > 0 && used > 0) limit = std::min(limit, before / (2 + rivals) / used);
  }
  return limit;
}

}  // namespace nashnet
