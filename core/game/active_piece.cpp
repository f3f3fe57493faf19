#include "core/game/active_piece.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/proximal_operator.hpp"
#include "core/numerics/scales.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

using Node = Evaluator::Node;

/// A norm is at its apex if its arguments' multipliers are this far inside their ball, or if the
/// arguments are within this many rounding errors of zero.
constexpr double kInside = 1 - 1e-9;
constexpr double kApexErrors = 100;

class PieceBuilder {
 public:
  PieceBuilder(const Program* cost, std::span<const Constraint> constraints, VectorView x,
               VectorView multipliers)
      : x_(x),
        programs_(programs_of(cost, constraints)),
        evaluator_(programs_, {0, x.size()}, Evaluator::Kinks::kChained) {
    std::size_t program = 0;
    if (cost != nullptr) objective_.push_back({evaluator_.result(program++)});
    for (const Constraint& constraint : constraints) {
      const std::size_t row = piece_.rows.size();
      if (!constraint.is_linear()) curved_.push_back({row, {{evaluator_.result(program++)}}});
      piece_.rows.push_back({constraint.terms, constraint.bound, constraint.is_equality});
      piece_.multipliers.push_back(multipliers[row]);
    }
    evaluator_.evaluate(x);
    for (std::size_t k = 0; k < evaluator_.kinks().size(); ++k)
      branches_.push_back(evaluator_.branch(k));
  }

  /// `multipliers` begin with those of the kinks.
  void choose_branches(Block block, VectorView point, VectorView multipliers) {
    if (branches_.empty() || multipliers.empty()) return;
    Evaluator lifted(programs_, block, Evaluator::Kinks::kLifted);
    Vector end(x_.begin(), x_.end());
    std::ranges::copy(point, &end[block.offset]);
    lifted.evaluate(end);
    const Vector errors = lifted.value_errors();
    const auto vanishes = [&](Node node) {
      return std::abs(lifted.value(node)) <= kApexErrors * errors[node];
    };
    for (const Evaluator::Kink& kink : lifted.kinks()) {
      const double weight = multipliers[0];
      const VectorView own = multipliers.subspan(kink.is_norm ? 1 : 0, kink.arguments.size());
      multipliers = multipliers.subspan(own.size() + (kink.is_norm ? 1 : 0));
      if (!kink.is_norm) {
        choose_argument(kink, own);
      } else if (weight > 0 &&
                 (norm(own) < kInside * weight || std::ranges::all_of(kink.arguments, vanishes))) {
        branch_of(kink) = Evaluator::kApex;
        for (std::size_t j = 0; j < own.size(); ++j) add_tie({{kink.arguments[j]}}, true, own[j]);
      }
    }
  }

  ActivePiece finish() {
    if (programs_.empty()) return std::move(piece_);
    evaluator_.evaluate_on(x_, branches_);
    evaluator_.differentiate();
    const Vector errors = evaluator_.value_errors();
    SparseAccumulator slopes(x_.size());
    Vector minus_tangents(x_.size());
    for (const auto& [index, nodes] : curved_) {
      Constraint& row = piece_.rows[index];
      const double multiplier = piece_.multipliers[index];
      double intercept = 0;
      slopes.clear();
      for (const auto& [node, sign] : nodes) {
        slopes.add(sign, evaluator_.gradient(node));
        intercept += sign * evaluator_.value(node);
        row.error += errors[node];
        if (multiplier != 0) objective_.push_back({node, sign * multiplier});
      }
      for (const auto& [k, slope] : slopes.sum()) {
        if (slope == 0 || !std::isfinite(slope)) continue;
        row.terms.push_back({k, slope});
        intercept -= slope * x_[k];
        minus_tangents[k] -= multiplier * slope;
      }
      row.bound -= intercept;
    }
    if (!objective_.empty() && all_finite(minus_tangents) && all_finite(piece_.multipliers)) {
      piece_.objective = evaluator_.on_branches(objective_, minus_tangents);
    }
    return std::move(piece_);
  }

 private:
  /// The part of a row that is not linear, as a signed sum of nodes.
  struct Curved {
    std::size_t row = 0;
    std::vector<Term> nodes;
  };

  Evaluator::Branch& branch_of(const Evaluator::Kink& kink) {
    const auto& all = evaluator_.kinks();
    const auto found = std::ranges::lower_bound(all, kink.node, {}, &Evaluator::Kink::node);
    return branches_[static_cast<std::size_t>(found - all.begin())];
  }

  /// The argument with the most weight is the last to let go, so the others are tied to it.
  void choose_argument(const Evaluator::Kink& maximum, VectorView weights) {
    const auto largest = std::ranges::max_element(weights);
    if (!(*largest > 0)) return;
    const auto chosen = static_cast<Evaluator::Branch>(largest - weights.begin());
    branch_of(maximum) = chosen;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      if (j == chosen) continue;
      add_tie({{maximum.arguments[j], 1}, {maximum.arguments[chosen], -1}}, false, weights[j]);
    }
  }

  void add_tie(std::vector<Term> nodes, bool is_equality, double multiplier) {
    curved_.push_back({piece_.rows.size(), std::move(nodes)});
    piece_.rows.push_back({.is_equality = is_equality});
    piece_.multipliers.push_back(multiplier);
  }

  VectorView x_;
  std::vector<const Program*> programs_;
  Evaluator evaluator_;
  std::vector<Evaluator::Branch> branches_;
  std::vector<Curved> curved_;
  std::vector<Term> objective_;  ///< Of nodes.
  ActivePiece piece_;
};

/// The value and the domain of one cost, with the derivatives of a sum of others.
class CostOnPieces final : public Cost {
 public:
  CostOnPieces(std::shared_ptr<Cost> whole, Costs parts)
      : whole_(std::move(whole)), parts_(std::move(parts)) {}

  double value(VectorView x) override { return whole_->value(x); }
  void gradient(VectorView x, std::span<double> own) override { add_up(&Cost::gradient, x, own); }
  void hessian(VectorView x, std::span<double> own_by_own) override {
    add_up(&Cost::hessian, x, own_by_own);
  }
  void jacobian(VectorView x, std::span<double> own_by_all) override {
    add_up(&Cost::jacobian, x, own_by_all);
  }
  [[nodiscard]] bool is_quadratic() const override {
    return std::ranges::all_of(parts_, [](const auto& part) { return part->is_quadratic(); });
  }
  /// Away from the point, the value is not that of the derivatives.
  [[nodiscard]] CostAccess access() const override {
    return std::max(whole_->access(), CostAccess::kGradient);
  }
  bool is_reachable(VectorView from, VectorView to) override {
    return whole_->is_reachable(from, to);
  }

  std::vector<Rounding> rounding(VectorView x) override {
    std::vector<Rounding> total = parts_.front()->rounding(x);
    for (const auto& part : std::span(parts_).subspan(1)) {
      const std::vector<Rounding> more = part->rounding(x);
      for (std::size_t k = 0; k < total.size(); ++k) {
        total[k] = {total[k].error + more[k].error,
                    std::min(total[k].smallest_term, more[k].smallest_term)};
      }
    }
    return total;
  }

 private:
  void add_up(void (Cost::*derivative)(VectorView, std::span<double>), VectorView x,
              std::span<double> total) const {
    std::ranges::fill(total, 0);
    Vector each(total.size());
    for (const auto& part : parts_) {
      ((*part).*derivative)(x, each);
      for (std::size_t k = 0; k < each.size(); ++k) total[k] += each[k];
    }
  }

  std::shared_ptr<Cost> whole_;
  Costs parts_;
};

}  // namespace

ActivePiece active_piece(const Program* cost, std::span<const Constraint> constraints, Block block,
                         VectorView x, VectorView point, VectorView multipliers) {
  PieceBuilder builder(cost, constraints, x, multipliers);
  builder.choose_branches(block, point, multipliers.subspan(constraints.size()));
  return builder.finish();
}

// The multipliers of kinks are those of projecting x back after the prices have pushed it out.
ActivePiece shared_piece(std::span<const Constraint> shared, const Box& box, VectorView x,
                         VectorView multipliers, VectorView prices) {
  const Block all{0, x.size()};
  if (largest_magnitude(prices) == 0 || count_kinks(shared) == 0) {
    return active_piece(nullptr, shared, all, x, x, multipliers);
  }
  ProximalOperator projection(nullptr, shared, box, all);
  const double step = std::ranges::max(coordinate_scales({}, x)) / largest_magnitude(prices);
  Vector found(projection.multiplier_count());
  Vector point(x.size());
  projection.apply(x, difference(Vector(x.size()), prices), Vector(x.size(), step), found, point);
  return active_piece(nullptr, shared, all, x, point, found);
}

std::shared_ptr<Cost> cost_on_pieces(std::shared_ptr<Cost> cost, const ActivePiece& own_piece,
                                     const Program& shared_objective, Block own,
                                     std::size_t dimension) {
  if (own_piece.objective.code.empty() && shared_objective.code.empty()) return cost;
  Costs parts;
  if (cost->kinks() == nullptr) parts.push_back(cost);
  for (const Program* objective : {&own_piece.objective, &shared_objective}) {
    if (!objective->code.empty()) parts.push_back(make_cost(*objective, own, dimension));
  }
  return std::make_shared<CostOnPieces>(std::move(cost), std::move(parts));
}

}  // namespace nashnet
