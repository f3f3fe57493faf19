#include "core/graph/spectrum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/graph/laplacian_solver.hpp"
#include "core/graph/stationary.hpp"
#include "core/graph/structure.hpp"
#include "core/numerics/eigenvalues.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxLanczosSteps = 600;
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
  // The top of the inverse stands clear even where lambda2 is tiny.
  const LaplacianSolver solver(mirror_graph(graph, xi, scale));
  const auto invert = [&](VectorView x) { return solver.solve({x.begin(), x.end()}); };
  return scale / largest_eigenvalue(graph.size(), invert, kMaxLanczosSteps);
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
