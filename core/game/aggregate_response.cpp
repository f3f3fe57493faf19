#include "core/game/aggregate_response.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/aggregative.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

constexpr int kMaxIterations = 2000;
/// Between two choices of the steps, once the first few have not ended the search.
constexpr int kRescalingInterval = 50;
constexpr int kNewtonIterations = 30;
constexpr int kMaxHalvings = 60;

bool is_linear(const Program& program) {
  return std::ranges::all_of(program.code, [](const Instruction& instruction) {
    return instruction.op == Op::kSum || instruction.op == Op::kList;
  });
}

}  // namespace

AggregateResponse::AggregateResponse(LocalProblem& problem, const Program& summands,
                                     VectorView start)
    : problem_(problem),
      size_(problem.own().size),
      summands_(summands_tape(summands)),
      start_(start.begin(), start.end()),
      steps_(size_),
      is_affine_(problem.cost().is_quadratic() && is_linear(summands)) {
  if (!is_affine_) return;
  const Vector totals(sums());
  Vector x(start_.size());
  Vector gradient(size_);
  evaluate(totals, x, gradient);
  choose_steps(totals, x, gradient);
}

void AggregateResponse::summands(VectorView decision, std::span<double> terms) {
  summands_.evaluate(decision, terms);
}

bool AggregateResponse::evaluate(VectorView totals, Vector& x, Vector& gradient) {
  const std::span<double> others = std::span(x).subspan(size_);
  summands(x, others);
  for (std::size_t k = 0; k < others.size(); ++k) others[k] = totals[k] - others[k];
  problem_.gradient(x, gradient);
  return all_finite(gradient) && (is_affine_ || problem_.cost().is_reachable(start_, x));
}

bool AggregateResponse::is_defined_at(VectorView totals, VectorView decision) {
  Vector x(start_.size());
  std::ranges::copy(decision, x.begin());
  Vector gradient(size_);
  return evaluate(totals, x, gradient);
}

// A step is one over the sum of magnitudes along its row of the Jacobian, at fixed totals. Where
// that is diagonal, this is Newton's step.
void AggregateResponse::choose_steps(VectorView totals, Vector x, const Vector& gradient) {
  const double size = largest_magnitude(VectorView(x).first(size_));
  const double scale = size > 0 ? size : 1;
  Vector row_sums(size_);
  Vector slopes(size_ * size_);
  Vector beside(size_);
  is_diagonal_ = true;
  for (std::size_t column = 0; column < size_; ++column) {
    const double from = x[column];
    double length = (is_affine_ ? 1024 : 1e-5) * scale;
    x[column] = from + length;
    if (!evaluate(totals, x, beside)) {
      x[column] = from + (length = -length);
      if (!evaluate(totals, x, beside)) beside = gradient;
    }
    x[column] = from;
    for (std::size_t row = 0; row < size_; ++row) {
      slopes[row * size_ + column] = (beside[row] - gradient[row]) / length;
      is_diagonal_ = is_diagonal_ && (row == column) == (beside[row] != gradient[row]);
    }
  }
  const Vector units = jacobi_units(slopes, size_);
  const auto factor = [&](std::size_t k) { return units[k % size_] / units[k / size_]; };
  for (std::size_t k = 0; k < slopes.size(); ++k)
    row_sums[k / size_] += std::abs(slopes[k]) * factor(k);
  is_symmetric_ = true;
  for (std::size_t k = 0; k < slopes.size() && !is_diagonal_; ++k) {
    const double skew = std::abs(slopes[k] - slopes[k % size_ * size_ + k / size_]);
    is_symmetric_ = is_symmetric_ && skew * factor(k) <= 1e-3 * row_sums[k / size_];
  }
  const double margin = is_symmetric_ ? 1 : 2;
  for (std::size_t k = 0; k < size_; ++k) {
    const double stiffness =
        row_sums[k] > 0 ? margin * row_sums[k] : largest_magnitude(gradient) / scale;
    steps_[k] = stiffness > 0 ? 1 / stiffness : 1;
  }
}

bool AggregateResponse::respond(VectorView totals, std::span<double> decision) {
  Vector x(start_.size());
  std::ranges::copy(decision, x.begin());
  Vector gradient(size_);
  bool is_defined = evaluate(totals, x, gradient);
  if (is_defined && is_affine_ && is_diagonal_) {
    problem_.proximal_step(x, gradient, steps_);
  } else if (is_defined) {
    is_defined = iterate(totals, x, gradient);
  }
  std::copy_n(x.begin(), size_, decision.begin());
  if (is_defined && all_finite(decision)) return true;
  std::ranges::fill(decision, kNotANumber);
  return false;
}

// Proximal gradient steps with backtracking, and Nesterov's momentum with adaptive restarts.
// Those would spiral outwards where the Jacobian is not symmetric, so there they are extragradient.
bool AggregateResponse::iterate(VectorView totals, Vector& x, Vector& gradient) {
  Vector previous = x;
  Vector next;
  Vector next_gradient(size_);
  double last_move = kInfinity;
  double least_move = kInfinity;
  for (int count = 0, age = 0, idle = 0; count < kMaxIterations; ++count) {
    if (!is_affine_ && (count < kNewtonIterations || count % kRescalingInterval == 0)) {
      choose_steps(totals, x, gradient);
    }
    Vector steps = steps_;
    double move = 0;
    double reversal = 0;
    for (int halvings = 0;; ++halvings, divide(steps, 2)) {
      if (halvings == kMaxHalvings) return false;
      problem_.proximal_step(next = x, gradient, steps);
      if (!evaluate(totals, next, next_gradient)) continue;
      double excess_curvature = move = reversal = 0;
      for (std::size_t k = 0; k < size_; ++k) {
        const double change = next[k] - x[k];
        move = std::max(move, std::abs(change));
        excess_curvature += change * (next_gradient[k] - gradient[k] - 1.5 * change / steps[k]);
        reversal -= change * (next[k] - previous[k]) / steps[k];
      }
      if (excess_curvature > 0) continue;
      if (is_symmetric_) break;
      problem_.proximal_step(next = x, next_gradient, steps);
      if (evaluate(totals, next, next_gradient)) break;
    }
    const double size = largest_magnitude(VectorView(next).first(size_));
    idle = move < least_move ? 0 : idle + 1;
    least_move = std::min(least_move, move);
    const bool is_rounding = move <= 1e-9 * size && idle > (is_diagonal_ ? 0 : kRescalingInterval);
    const bool is_fast = move < std::exchange(last_move, move) / 4;
    last_move_ = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      last_move_ = std::max(last_move_, std::abs(next[k] - x[k]) / std::sqrt(steps_[k]));
    }
    x = next;
    gradient = next_gradient;
    if (move <= 4 * kEpsilon * size || is_rounding) break;

    age = !is_symmetric_ || reversal > 0 || is_fast ? 0 : age + 1;
    const double momentum = age / (age + 3.0);
    for (std::size_t k = 0; k < size_; ++k) x[k] += momentum * (x[k] - previous[k]);
    if (age > 0 && !evaluate(totals, x, gradient)) {
      x = next;
      gradient = next_gradient;
    }
    previous = next;
  }
  x = next;
  return true;
}

Vector AggregateResponse::last_move() const {
  Vector moves;
  for (const double step : steps_) moves.push_back(last_move_ * std::sqrt(step));
  return moves;
}

Vector jacobi_units(VectorView matrix, std::size_t size) {
  constexpr double kLargestEntry = 10;
  Vector units;
  for (std::size_t k = 0; k < size; ++k) units.push_back(1 / std::sqrt(matrix[k * size + k]));
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (std::abs(matrix[k]) * units[k / size] * units[k % size] <= kLargestEntry) continue;
    units.assign(size, 1);
    break;
  }
  return units;
}

double probe_length(double total, double size, std::size_t players) {
  const double scale = total != 0 ? std::abs(total) : size > 0 ? size : 1;
  return (total + 1e-7 * scale / std::sqrt(static_cast<double>(players))) - total;
}

}  // namespace nashnet
