#include "core/game/feasibility.hpp"

#include <algorithm>

#include <cmath>
#include <optional>
#include <utility>

#include "core/game/proximal_operator.hpp"

namespace nashnet {
namespace {

/// A sum this much smaller than its terms is taken for zero. Being relative, the test does not
/// depend on the units of a constraint or of a decision.
constexpr double kCancellation = 1e-11;
/// Bland's rule cannot cycle in exact arithmetic; this bounds the work if rounding makes it.
constexpr std::size_t kPivotsPerVariable = 50;

/// A coordinate of the decision, or the left side of a shared constraint.
struct Variable {
  std::size_t id = 0;  ///< Coordinates come first, then constraints.
  double lower = -kInfinity;
  double upper = kInfinity;
  double value = 0;  ///< Kept for independent variables only.
};

/// A variable that is a weighted sum of the independent ones.
struct Row {
  Variable dependent;
  Vector weights;
};

struct Breach {
  std::size_t row = 0;
  bool is_too_low = false;
};

/// The simplex method with no objective. Independent variables stay within their bounds; a
/// dependent one that is outside its own trades places with an independent one that can correct it.
class Tableau {
 public:
  explicit Tableau(const Game& game) {
    const std::size_t dimension = game.layout.dimension();
    for (std::size_t k = 0; k < dimension; ++k) {
      const double lower = game.box.lower[k];
      const double upper = game.box.upper[k];
      independent_.push_back({k, lower, upper, std::max(lower, std::min(0.0, upper))});
    }
    for (const Constraint& constraint : game.shared) {
      Row row{.dependent = {.id = dimension + rows_.size(),
                            .lower = constraint.is_equality ? constraint.bound : -kInfinity,
                            .upper = constraint.bound},
              .weights = Vector(dimension)};
      for (const Term& term : constraint.terms) row.weights[term.operand] += term.coefficient;
      rows_.push_back(std::move(row));
    }
  }

  std::vector<std::size_t> find_conflict() {
    const std::size_t limit = kPivotsPerVariable * (independent_.size() + rows_.size());
    for (std::size_t pivots = 0; pivots < limit; ++pivots) {
      const std::optional<Breach> breach = first_breach();
      if (!breach) break;
      const std::optional<std::size_t> column = first_remedy(*breach);
      if (!column) return constraints_in(rows_[breach->row]);
      pivot(*breach, *column);
    }
    return {};
  }

 private:
  [[nodiscard]] std::optional<Breach> first_breach() const {
    std::optional<Breach> first;
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const auto& [dependent, weights] = rows_[r];
      if (first && rows_[first->row].dependent.id < dependent.id) continue;
      double value = 0;
      double slack = 0;
      for (std::size_t k = 0; k < weights.size(); ++k) {
        const double term = weights[k] * independent_[k].value;
        value += term;
        slack += kCancellation * std::abs(term);
      }
      const bool is_too_low = value + slack < dependent.lower;
      if (is_too_low || value - slack > dependent.upper) first = Breach{r, is_too_low};
    }
    return first;
  }

  [[nodiscard]] std::optional<std::size_t> first_remedy(Breach breach) const {
    const Vector& weights = rows_[breach.row].weights;
    std::optional<std::size_t> first;
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const Variable& variable = independent_[k];
      if (weights[k] == 0 || (first && independent_[*first].id < variable.id)) continue;
      const bool must_rise = (weights[k] > 0) == breach.is_too_low;
      if (must_rise ? variable.value < variable.upper : variable.value > variable.lower) first = k;
    }
    return first;
  }

  void pivot(Breach breach, std::size_t column) {
    auto& [dependent, solved] = rows_[breach.row];
    dependent.value = breach.is_too_low ? dependent.lower : dependent.upper;
    std::swap(dependent, independent_[column]);
    const double divisor = -std::exchange(solved[column], -1);
    for (double& weight : solved) weight /= divisor;

    for (Row& row : rows_) {
      if (&row == &rows_[breach.row] || row.weights[column] == 0) continue;
      const double factor = std::exchange(row.weights[column], 0);
      for (std::size_t k = 0; k < solved.size(); ++k) {
        const double sum = row.weights[k] + factor * solved[k];
        row.weights[k] = std::abs(sum) > kCancellation * std::abs(row.weights[k]) ? sum : 0;
      }
    }
  }

  /// A row that nothing can correct is a proof of conflict among the constraints that appear in it.
  [[nodiscard]] std::vector<std::size_t> constraints_in(const Row& row) const {
    const std::size_t dimension = independent_.size();
    std::vector<std::size_t> constraints;
    if (row.dependent.id >= dimension) constraints.push_back(row.dependent.id - dimension);
    for (std::size_t k = 0; k < dimension; ++k) {
      const std::size_t id = independent_[k].id;
      if (row.weights[k] != 0 && id >= dimension) constraints.push_back(id - dimension);
    }
    std::ranges::sort(constraints);
    return constraints;
  }

  std::vector<Variable> independent_;
  std::vector<Row> rows_;
};

}  // namespace

std::vector<std::size_t> conflicting_constraints(const Game& game) {
  if (are_linear(game.shared)) return Tableau(game).find_conflict();
  return conflicting_constraints(game.shared, game.box, game.start, {0, game.start.size()});
}

std::vector<std::size_t> conflicting_constraints(std::span<const Constraint> constraints,
                                                 const Box& box, VectorView start, Block block) {
  ProximalOperator projection(nullptr, constraints, box.of(block), block);
  Vector multipliers(projection.multiplier_count());
  Vector point(block.size);
  projection.apply(start, Vector(block.size), Vector(block.size, 1), multipliers, point);
  return projection.conflict();
}

}  // namespace nashnet
