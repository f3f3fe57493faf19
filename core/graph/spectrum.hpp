#pragma once

#include <string>
#include <vector>

#include "core/graph/digraph.hpp"

namespace nashnet {

/// xi: the positive left null vector of a strongly connected graph's Laplacian, summing to 1.
/// Each entry is accurate relative to itself, down to the smallest normal double.
Vector left_null_vector(const Digraph& graph);

/// The second smallest eigenvalue of Sym(diag(xi) L); 0 for a single player.
double lambda2(const Digraph& graph, VectorView xi);

/// What about this graph will make `consensus` slow, and what helps. Empty if nothing will.
std::vector<std::string> slowness_warnings(const Digraph& graph, VectorView xi, double lambda2);

}  // namespace nashnet
