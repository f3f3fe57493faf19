#include "core/graph/spectrum.hpp"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "core/graph/laplacian_solver.hpp"
#include "core/graph/stationary.hpp"
#include "core/graph/structure.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxLanczosSteps = 600;
// On the residual; the value's error is near its square.
constexpr double kLanczosTolerance = 1e-7;
constexpr double kWideSpread = 1e3;
constexpr double kSlowMixing = 1e-3;

double largest_weight(const Digraph& graph) {
  double largest = 0;
  for (const Arrow& arrow : graph.arrows()) largest = std::max(largest, arrow.weight);
  return largest;
}

/// Whether the graph is balanced with no rounding at all, which makes xi exactly uniform.
bool is_exactly_balanced(const Digraph& graph) {
  const auto differs = [&](const Arrow& arrow) { return arrow.weight != graph.arrows()[0].weight; };
  return is_symmetric(graph) ||
         (std::none_of(graph.arrows().begin(), graph.arrows().end(), differs) &&
          is_balanced(graph));
}

/// Sym(diag(xi) L) / scale, which is the Laplacian of an undirected graph.
Chain mirror_graph(const Digraph& graph, VectorView xi, double scale) {
  Chain mirror(graph.size());
  for (const Arrow& arrow : graph.arrows()) {
    const double half = std::max(xi[arrow.listener] * (arrow.weight / scale) / 2, kSmallestRate);
    mirror[arrow.listener].push_back({arrow.sender, half});
    mirror[arrow.sender].push_back({arrow.listener, half});
  }
  for (std::vector<Rate>& rates : mirror) merge_rates(rates);
  return mirror;
}

/// The tridiagonal matrix that Lanczos's method builds.
struct Tridiagonal {
  Vector diagonal;
  Vector beside;  ///< The last entry couples to the vector that comes next.

  /// The largest eigenvalue, and how far it can be from one of the operator's.
  [[nodiscard]] std::pair<double, double> top() const {
    using View = Eigen::Map<const Eigen::VectorXd>;
    const auto size = static_cast<Eigen::Index>(diagonal.size());
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(View(diagonal.data(), size), View(beside.data(), size - 1));
    return {solver.eigenvalues()(size - 1),
            std::abs(beside.back() * solver.eigenvectors()(size - 1, size - 1))};
  }
};

Vector scattered_vector(std::size_t size) {
  std::mt19937 random(size);
  Vector entries(size);
  for (double& entry : entries) entry = std::ldexp(static_cast<double>(random()), -32);
  return entries;
}

/// Lanczos's method on the inverse, whose top stands clear even where lambda2 is tiny.
double largest_eigenvalue(const LaplacianSolver& inverse, std::size_t size) {
  // A first solve finds the scale, so that squares of the entries stay in range.
  Vector current = inverse.solve(scattered_vector(size));
  const double scale = *std::max_element(current.begin(), current.end());
  divide(current, scale);
  divide(current, std::sqrt(dot(current, current)));

  Vector previous(size);
  Tridiagonal matrix;
  for (std::size_t step = 1, next_check = 1;; ++step) {
    Vector next = inverse.solve(current);
    divide(next, scale);
    if (step > 1) add_scaled(next, -matrix.beside.back(), previous);
    matrix.diagonal.push_back(dot(next, current));
    add_scaled(next, -matrix.diagonal.back(), current);
    const double length = matrix.beside.emplace_back(std::sqrt(dot(next, next)));
    if (!std::isfinite(length)) return kInfinity;

    if (step == next_check || length <= kLanczosTolerance * matrix.diagonal.front()) {
      const auto [value, residual] = matrix.top();
      if (residual <= kLanczosTolerance * value || step >= kMaxLanczosSteps) return value * scale;
      next_check = step + 1 + step / 8;
    }
    divide(next, length);
    previous = std::exchange(current, std::move(next));
  }
}

}  // namespace

Vector left_null_vector(const Digraph& graph) {
  if (is_exactly_balanced(graph)) {
    Vector uniform(graph.size(), 1 / static_cast<double>(graph.size()));
    return uniform;
  }
  // xi is the stationary distribution of a walk from each listener to whom it hears.
  const double scale = largest_weight(graph);
  Chain walk(graph.size());
  for (const Arrow& arrow : graph.arrows()) {
    walk[arrow.listener].push_back({arrow.sender, std::max(arrow.weight / scale, kSmallestRate)});
  }
  return stationary_distribution(walk);
}

double lambda2(const Digraph& graph, VectorView xi) {
  if (graph.size() < 2) return 0;
  const double scale = largest_weight(graph);
  return scale / largest_eigenvalue(LaplacianSolver(mirror_graph(graph, xi, scale)), graph.size());
}

std::vector<std::string> slowness_warnings(const Digraph& graph, VectorView xi, double lambda2) {
  if (graph.size() < 2) return {};
  std::vector<std::string> warnings;
  const auto [least, most] = std::minmax_element(xi.begin(), xi.end());
  if (*most > kWideSpread * *least) {
    const auto name = [&](auto entry) {
      return graph.names()[static_cast<PlayerIndex>(entry - xi.begin())];
    };
    warnings.push_back(fmt::format(
        "xi spans {:.0f} orders of magnitude, from {:.2g} (player {}) to {:.2g} (player {}), so "
        "consensus will be slow; give player {} more listeners, add reverse arrows, even out the "
        "weights (unit_weights), or use --method flood",
        std::log10(*most / *least), *least, name(least), *most, name(most), name(least)));
  }
  // The busiest player caps the stable gain, so only lambda2's ratio to that one matters.
  double busiest = 0;
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    busiest = std::max(busiest, xi[player] * graph.in_degree(player));
  }
  if (lambda2 < kSlowMixing * busiest) {
    warnings.push_back(fmt::format(
        "lambda2 is tiny ({:.2g}, against {:.2g} for the largest xi times in-degree), so consensus "
        "will be slow; add arrows between distant players or across the bottleneck, or use "
        "--method flood",
        lambda2, busiest));
  }
  return warnings;
}

}  // namespace nashnet
