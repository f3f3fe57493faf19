#include "core/game/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "core/game/builder.hpp"
#include "core/game/operations.hpp"

namespace nashnet {
namespace {

constexpr double kUnit = std::numeric_limits<double>::epsilon() / 2;

double largest_entry(SparseView row) {
  double largest = 0;
  for (const Term& entry : row) {
    if (!std::isfinite(entry.coefficient)) return kInfinity;
    largest = std::max(largest, std::abs(entry.coefficient));
  }
  return largest;
}

}  // namespace

Evaluator::Evaluator(std::span<const Program* const> programs, Block variables, Kinks mode)
    : block_(variables), mode_(mode) {
  Builder builder;
  for (const Program* program : programs) results_.push_back(builder.insert(*program));
  program_ = builder.program();

  std::vector<Operand*> uses;
  for (Instruction& instruction : program_.code) {
    if (!has_terms(instruction.op)) uses.push_back(&instruction.a);
    if (is_product(instruction.op)) uses.push_back(&instruction.b);
  }
  for (Term& term : program_.terms) uses.push_back(&term.operand);
  for (Node& result : results_) uses.push_back(&result);
  std::unordered_map<Operand, Node> loaded;
  for (const Operand* use : uses) {
    if (is_decision(*use) && loaded.try_emplace(*use, static_cast<Node>(loads_.size())).second) {
      loads_.push_back(coordinate_of(*use));
    }
  }
  for (Operand* use : uses) {
    *use = is_decision(*use) ? loaded[*use] : *use + static_cast<Node>(loads_.size());
  }

  const std::size_t nodes = loads_.size() + program_.code.size();
  values_.resize(nodes);
  adjoints_.resize(nodes);
  branches_.resize(nodes);
  gradients_.resize(nodes);
  dependence_.resize(nodes);
  classify();
}

void Evaluator::classify() {
  for (Node node = 0; node < loads_.size(); ++node) {
    if (!block_.contains(loads_[node])) continue;
    dependence_[node] = Dependence::kLinear;
    gradients_[node] = {{static_cast<std::uint32_t>(loads_[node] - block_.offset), 1}};
  }
  variable_count_ = block_.size;
  std::size_t ordinal = 0;
  for (auto node = static_cast<Node>(loads_.size()); node < values_.size(); ++node) {
    const Op op = step(node).op;
    Dependence& dependence = dependence_[node];
    for_each_operand(program_, step(node), [&](Node operand) {
      dependence = std::max(dependence, dependence_[operand]);
    });
    ordinal += is_kink(op) ? 1U : 0U;
    if (dependence == Dependence::kNone || op == Op::kList) continue;
    dependent_.push_back(node);
    if (op != Op::kSum) dependence = Dependence::kNonlinear;
    if (!is_kink(op)) continue;
    kinks_.push_back({node, op == Op::kNorm, arguments(node), ordinal - 1});
    if (mode_ == Kinks::kChained) continue;
    dependence = Dependence::kLinear;
    gradients_[node] = {{static_cast<std::uint32_t>(variable_count_++), 1}};
  }
  accumulator_ = SparseAccumulator(variable_count_);
  for (const Node node : dependent_) {
    if (dependence_[node] == Dependence::kLinear && step(node).op == Op::kSum) find_gradient(node);
  }
}

std::vector<Evaluator::Node> Evaluator::arguments(Node node) const {
  return operands_of(program_, step(node));
}

void Evaluator::evaluate(VectorView x) { run(x, nullptr); }
void Evaluator::evaluate_on(VectorView x, std::span<const Branch> branches) {
  run(x, branches.data());
}

void Evaluator::run(VectorView x, const Branch* branches) {
  Node node = 0;
  for (const std::uint32_t coordinate : loads_) values_[node++] = x[coordinate];
  for (; node < values_.size(); ++node) {
    if (is_kink(step(node).op)) {
      const bool is_given = branches != nullptr && dependence_[node] != Dependence::kNone;
      branches_[node] = is_given ? *branches++ : true_branch(node);
    }
    values_[node] = compute(node);
  }
}

Evaluator::Branch Evaluator::true_branch(Node node) const {
  const std::span<const Term> terms = terms_of(program_, step(node));
  if (step(node).op == Op::kNorm) {
    const auto is_zero = [&](const Term& term) { return values_[term.operand] == 0; };
    return std::ranges::all_of(terms, is_zero) ? kApex : kOffApex;
  }
  Branch best = 0;
  for (Branch k = 0; k < terms.size(); ++k) {
    const double value = values_[terms[k].operand];
    if (std::isnan(value)) return k;
    if (value > values_[terms[best].operand]) best = k;
  }
  return best;
}

double Evaluator::compute(Node node) const {
  const Instruction& instruction = step(node);
  if (is_product(instruction.op)) return values_[instruction.a] * values_[instruction.b];
  if (!has_terms(instruction.op)) {
    return unary_value(instruction.op, values_[instruction.a], instruction.constant);
  }
  const std::span<const Term> terms = terms_of(program_, instruction);
  double total = 0;
  switch (instruction.op) {
    case Op::kSum:
      for (const Term& term : terms) total += term.coefficient * values_[term.operand];
      return total + instruction.constant;
    case Op::kMaximum:
      return values_[terms[branches_[node]].operand];
    case Op::kNorm:
      for (const Term& term : terms) total += values_[term.operand] * values_[term.operand];
      return branches_[node] == kApex ? 0 : std::sqrt(total);
    default:
      return kNotANumber;
  }
}

template <typename Visitor>
void Evaluator::for_each_slope(Node node, Visitor visit) const {
  const Instruction& instruction = step(node);
  if (is_product(instruction.op)) {
    visit(instruction.a, values_[instruction.b]);
    visit(instruction.b, values_[instruction.a]);
  } else if (!has_terms(instruction.op)) {
    visit(instruction.a, unary_slope(instruction.op, values_[instruction.a], instruction.constant));
  } else if (instruction.op == Op::kSum) {
    for (const Term& term : terms_of(program_, instruction)) visit(term.operand, term.coefficient);
  } else if (instruction.op == Op::kMaximum) {
    visit(terms_of(program_, instruction)[branches_[node]].operand, 1.0);
  } else if (instruction.op == Op::kNorm && values_[node] != 0) {
    for (const Term& term : terms_of(program_, instruction)) {
      visit(term.operand, values_[term.operand] / values_[node]);
    }
  }
}

void Evaluator::find_gradient(Node node) {
  accumulator_.clear();
  for_each_slope(node, [&](Node operand, double slope) {
    if (slope != 0) accumulator_.add(slope, gradients_[operand]);
  });
  gradients_[node] = accumulator_.sum();
}

void Evaluator::differentiate() {
  for (const Node node : dependent_) {
    if (dependence_[node] == Dependence::kNonlinear) find_gradient(node);
  }
}

void Evaluator::clear_seeds() { std::ranges::fill(adjoints_, 0); }

void Evaluator::backpropagate(bool through_kinks) {
  is_through_kinks_ = through_kinks;
  for (std::size_t k = dependent_.size(); k-- > 0;) {
    const Node node = dependent_[k];
    const double adjoint = adjoints_[node];
    if (adjoint == 0 || (!through_kinks && is_kink(step(node).op))) continue;
    for_each_slope(node,
                   [&](Node operand, double slope) { adjoints_[operand] += adjoint * slope; });
  }
}

void Evaluator::variable_adjoints(std::span<double> adjoints) const {
  std::ranges::fill(adjoints, 0);
  for (Node node = 0; node < loads_.size(); ++node) {
    if (!gradients_[node].empty()) adjoints[gradients_[node][0].operand] = adjoints_[node];
  }
}

const std::vector<Evaluator::HessianTerm>& Evaluator::hessian() {
  hessian_.clear();
  const auto add = [&](double weight, Node left, Node right) {
    if (weight == 0 || gradients_[left].empty() || gradients_[right].empty()) return;
    hessian_.push_back({weight, gradients_[left], gradients_[right]});
  };
  for (const Node node : dependent_) {
    const Instruction& instruction = step(node);
    const double adjoint = adjoints_[node];
    if (adjoint == 0) continue;
    if (is_product(instruction.op)) {
      add(2 * adjoint, instruction.a, instruction.b);
    } else if (!has_terms(instruction.op)) {
      add(adjoint * unary_curvature(instruction.op, values_[instruction.a], instruction.constant),
          instruction.a, instruction.a);
    } else if (instruction.op == Op::kNorm && is_through_kinks_ && values_[node] != 0) {
      for (const Term& term : terms_of(program_, instruction)) {
        add(adjoint / values_[node], term.operand, term.operand);
      }
      add(-adjoint / values_[node], node, node);
    }
  }
  return hessian_;
}

void Evaluator::append_hessian(OuterProducts& products) {
  for (const auto& [weight, left, right] : hessian()) {
    const double left_size = largest_entry(left);
    const double right_size = largest_entry(right);
    const double size = weight * left_size * right_size;
    if (size == 0 || !std::isfinite(size)) continue;
    if (left.data() == right.data()) {
      products.add(weight, left);
      continue;
    }
    // a b' + b a' is half of (a + b)(a + b)' - (a - b)(a - b)', best with a and b of one size.
    for (const double sign : {1.0, -1.0}) {
      accumulator_.clear();
      accumulator_.add(1 / left_size, left);
      accumulator_.add(sign / right_size, right);
      products.add(sign * size / 4, accumulator_.sum());
    }
  }
}

void Evaluator::add_hessian_block(Block rows, Block columns, std::span<double> matrix) {
  const auto add_product = [&](double weight, SparseView left, SparseView right) {
    for (const auto& [i, a] : left) {
      if (!rows.contains(block_.offset + i)) continue;
      const std::size_t first = (block_.offset + i - rows.offset) * columns.size;
      for (const auto& [j, b] : right) {
        if (columns.contains(block_.offset + j))
          matrix[first + block_.offset + j - columns.offset] += weight * a * b;
      }
    }
  };
  for (const auto& [weight, left, right] : hessian()) {
    add_product(weight / 2, left, right);
    add_product(weight / 2, right, left);
  }
}

Vector Evaluator::value_errors() const {
  Vector errors(values_.size());
  for (Node node = 0; node < values_.size(); ++node) {
    errors[node] = kUnit * std::abs(values_[node]);
    if (node < loads_.size()) continue;
    for_each_slope(node, [&](Node operand, double slope) {
      if (errors[operand] != 0) errors[node] += std::abs(slope) * errors[operand];
    });
  }
  return errors;
}

Program Evaluator::on_branches(std::span<const Term> nodes, VectorView slopes) const {
  Builder builder;
  std::vector<Affine> copies;
  for (const std::uint32_t coordinate : loads_) copies.push_back(Affine::of(decision(coordinate)));
  const auto copy = [&](Node node) -> Affine {
    const Instruction& instruction = step(node);
    const auto [op, a, b, constant] = instruction;
    if (is_product(op)) return builder.multiply(copies[a], copies[b], op);
    if (op == Op::kPower) return builder.power(copies[a], constant);
    if (!has_terms(op)) return builder.apply(op, copies[a]);
    const std::span<const Term> terms = terms_of(program_, instruction);
    if (op == Op::kMaximum) return copies[terms[branches_[node]].operand];
    if (op == Op::kNorm && branches_[node] == kApex) return {};
    Affine total{constant};
    for (const auto& [operand, coefficient] : terms) {
      total.add(op == Op::kNorm ? builder.power(copies[operand], 2) : copies[operand], coefficient);
    }
    return op == Op::kNorm ? builder.power(std::move(total), 0.5) : total;
  };
  while (copies.size() < values_.size()) {
    copies.push_back(Affine::of(builder.store(copy(static_cast<Node>(copies.size())))));
  }
  Affine total;
  for (const auto& [node, weight] : nodes) total.add(copies[node], weight);
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    if (slopes[k] != 0) total.terms.push_back({decision(k), slopes[k]});
  }
  return builder.finish(std::move(total));
}

}  // namespace nashnet
