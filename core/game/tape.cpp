#include "core/game/tape.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "core/game/operations.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kLanes = 8;

/// Not `dot`: stored runs continue with the bits of this order of summation, which vectorises too.
double weighted_sum(VectorView weights, VectorView x) {
  std::array<double, kLanes> lanes{};
  std::size_t k = 0;
  for (; k + kLanes <= x.size(); k += kLanes) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      lanes[lane] += weights[k + lane] * x[k + lane];
  }
  double rest = 0;
  for (; k < x.size(); ++k) rest += weights[k] * x[k];
  return ((lanes[0] + lanes[2]) + (lanes[4] + lanes[6])) +
         ((lanes[1] + lanes[3]) + (lanes[5] + lanes[7])) + rest;
}

/// How many of the first terms read neighbouring coordinates; at least 1.
std::size_t stretch_length(std::span<const Term> terms) {
  std::size_t length = 1;
  while (is_decision(terms[0].operand) && length < terms.size() &&
         terms[length].operand == terms[0].operand + length) {
    ++length;
  }
  return length;
}

/// How far a constant may be from what the user wrote, in relation to its size.
double constant_error(double constant) {
  const bool is_exact = std::abs(constant) < 0x1p30 && std::fmod(constant, 0x1p-10) == 0;
  return is_exact ? 0 : kEpsilon;
}

}  // namespace

Tape::Tape(const Program& program, std::span<const Operand> results)
    : results_(results.begin(), results.end()) {
  const std::vector<bool> needed = needed_for(program, results);
  for (std::size_t k = 0; k < needed.size(); ++k) {
    if (needed[k]) add_step(program, program.code[k]);
  }
  weights_.shrink_to_fit();
  assign_slots(needed);
  values_.resize(loads_.size() + steps_.size());
  adjoints_.resize(values_.size());
}

void Tape::add_step(const Program& program, const Instruction& instruction) {
  Step step{instruction};
  if (step.op == Op::kSum) add_sum(nashnet::terms_of(program, instruction), step);
  if (is_kink(step.op)) {
    step.a = static_cast<std::uint32_t>(terms_.size());
    std::ranges::copy(nashnet::terms_of(program, instruction), std::back_inserter(terms_));
  }
  steps_.push_back(step);
}

void Tape::add_sum(std::span<const Term> terms, Step& step) {
  step.a = static_cast<std::uint32_t>(terms_.size());
  step.first_stretch = static_cast<std::uint32_t>(stretches_.size());
  while (!terms.empty()) {
    const std::span<const Term> next = terms.first(stretch_length(terms));
    if (next.size() < kLanes) {
      terms_.insert(terms_.end(), next.begin(), next.end());
    } else {
      stretches_.push_back({{coordinate_of(next[0].operand), next.size()}, weights_.size()});
      for (const Term& term : next) weights_.push_back(term.coefficient);
    }
    terms = terms.subspan(next.size());
  }
  step.b = static_cast<std::uint32_t>(terms_.size()) - step.a;
  step.stretch_count = static_cast<std::uint32_t>(stretches_.size()) - step.first_stretch;
}

void Tape::assign_slots(const std::vector<bool>& needed) {
  std::vector<Operand*> uses;
  for (Step& step : steps_) {
    if (!has_terms(step.op)) uses.push_back(&step.a);
    if (is_product(step.op)) uses.push_back(&step.b);
  }
  for (Term& term : terms_) uses.push_back(&term.operand);
  for (Operand& result : results_) uses.push_back(&result);

  std::unordered_map<Operand, std::uint32_t> slots;
  const auto give_slot = [&](Operand operand) {
    return slots.try_emplace(operand, static_cast<std::uint32_t>(slots.size())).second;
  };
  for (const Operand* use : uses) {
    if (is_decision(*use) && give_slot(*use)) loads_.push_back(coordinate_of(*use));
  }
  for (Operand k = 0; k < needed.size(); ++k) {
    if (needed[k]) give_slot(k);
  }
  for (Operand* use : uses) *use = slots.at(*use);
}

void Tape::evaluate(VectorView x, std::span<double> results) {
  run(x);
  for (std::size_t k = 0; k < results_.size(); ++k) results[k] = values_[results_[k]];
}

void Tape::run(VectorView x) {
  auto value = values_.begin();
  for (const std::uint32_t coordinate : loads_) *value++ = x[coordinate];
  for (const Step& step : steps_) {
    if (step.op == Op::kSum) {
      *value++ = sum(step, x);
    } else if (is_product(step.op)) {
      const double a = values_[step.a];
      const double b = values_[step.b];
      *value++ = step.op == Op::kVanishing && a == 0 && std::isinf(b) ? 0 : a * b;
    } else if (is_kink(step.op)) {
      *value++ = kink(step);
    } else {
      *value++ = unary_value(step.op, values_[step.a], step.constant);
    }
  }
}

double Tape::sum(const Step& step, VectorView x) const {
  double total = 0;
  for (const Term& term : terms_of(step)) total += term.coefficient * values_[term.operand];
  for (const auto& [coordinates, first_weight] : stretches_of(step)) {
    total += weighted_sum(VectorView(weights_).subspan(first_weight), coordinates.of(x));
  }
  return total + step.constant;
}

double Tape::kink(const Step& step) const {
  double largest = -kInfinity;
  double squares = 0;
  for (const Term& term : terms_of(step)) {
    largest = std::max(largest, values_[term.operand]);
    squares += values_[term.operand] * values_[term.operand];
  }
  return step.op == Op::kNorm || std::isnan(squares) ? std::sqrt(squares) : largest;
}

void Tape::differentiate(VectorView x, Block columns, std::span<double> rows) {
  run(x);
  std::ranges::fill(rows, 0);
  for (std::size_t result = 0; result < results_.size(); ++result) {
    const std::span<double> row = rows.subspan(result * columns.size, columns.size);
    std::ranges::fill(adjoints_, 0);
    adjoints_[results_[result]] = 1;
    for (std::size_t k = steps_.size(); k-- > 0;) {
      const double adjoint = adjoints_[loads_.size() + k];
      if (adjoint != 0) pass_back(steps_[k], adjoint, columns, row);
    }
    for (std::size_t slot = 0; slot < loads_.size(); ++slot) {
      if (loads_[slot] < columns.offset || loads_[slot] >= columns.end()) continue;
      row[loads_[slot] - columns.offset] += adjoints_[slot];
    }
  }
}

std::vector<Rounding> Tape::rounding(VectorView x, Block own) {
  run(x);
  const auto of_coordinate = [&](std::size_t k) {
    return Rounding{.smallest_term = own.contains(k) ? 1 : kInfinity};
  };
  std::vector<Rounding> slots;
  for (const std::uint32_t coordinate : loads_) slots.push_back(of_coordinate(coordinate));
  for (const Step& step : steps_) {
    const double value = values_[slots.size()];
    Rounding result;
    const auto inherit = [&](const Rounding& operand, double slope) {
      if (operand.error > 0) result.error += std::abs(slope) * operand.error;
      if (slope == 0) return;
      result.smallest_term =
          std::min(result.smallest_term, std::abs(slope) * operand.smallest_term);
    };
    if (step.op == Op::kSum) {
      // Measured against a wider sum, since the worst case of a long one is far too pessimistic.
      long double wide = step.constant;
      const auto add = [&](const Rounding& operand, double weight, double summand) {
        inherit(operand, weight);
        wide += static_cast<long double>(weight) * summand;
        result.error += constant_error(weight) * std::abs(weight * summand);
      };
      for (const auto& [slot, weight] : terms_of(step)) add(slots[slot], weight, values_[slot]);
      for (const auto& [coordinates, first_weight] : stretches_of(step)) {
        for (std::size_t k = coordinates.offset; k < coordinates.end(); ++k) {
          add(of_coordinate(k), weights_[first_weight + k - coordinates.offset], x[k]);
        }
      }
      result.error += static_cast<double>(std::abs(wide - value)) +
                      constant_error(step.constant) * std::abs(step.constant);
    } else {
      const double a = values_[step.a];
      const double b = is_product(step.op) ? values_[step.b] : 1;
      inherit(slots[step.a], is_product(step.op) ? b : unary_slope(step.op, a, step.constant));
      if (is_product(step.op)) inherit(slots[step.b], a);
      const double underflow = a != 0 && b != 0 ? std::numeric_limits<double>::min() : 0;
      result.error += kEpsilon * std::abs(value) + underflow;
    }
    slots.push_back(result);
  }
  std::vector<Rounding> results;
  for (const std::uint32_t slot : results_) results.push_back(slots[slot]);
  return results;
}

void Tape::pass_back(const Step& step, double adjoint, Block columns, std::span<double> row) {
  if (is_product(step.op)) {
    adjoints_[step.a] += adjoint * values_[step.b];
    adjoints_[step.b] += adjoint * values_[step.a];
    return;
  }
  if (step.op != Op::kSum) {
    adjoints_[step.a] += adjoint * unary_slope(step.op, values_[step.a], step.constant);
    return;
  }
  for (const Term& term : terms_of(step)) adjoints_[term.operand] += adjoint * term.coefficient;
  for (const auto& [coordinates, first_weight] : stretches_of(step)) {
    const std::size_t end = std::min(coordinates.end(), columns.end());
    for (std::size_t k = std::max(coordinates.offset, columns.offset); k < end; ++k) {
      row[k - columns.offset] += adjoint * weights_[first_weight + k - coordinates.offset];
    }
  }
}

}  // namespace nashnet
