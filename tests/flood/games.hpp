#pragma once

#include <functional>
#include <random>

#include "core/method/local_network.hpp"

namespace nashnet {

/// Seeded draws that are the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : bits_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(bits_() >> 11U) * 0x1p-53;
  }
  std::size_t below(std::size_t count) { return bits_() % count; }
  bool chance(double probability) { return between(0, 1) < probability; }

 private:
  std::mt19937_64 bits_;
};

/// A derivative of the owner's cost in coordinate k of the joint decision x.
using Derivative = std::function<double(VectorView x, std::size_t k)>;

/// A game given by its derivatives, on a directed ring unless the graph is replaced.
struct TestGame {
  TestGame(const std::vector<std::size_t>& sizes, Derivative first, Derivative second);

  [[nodiscard]] Costs costs() const;
  /// How far a standing is from the optimality conditions, over the size of its estimate.
  [[nodiscard]] double error(const Iterate& iterate) const;

  Scenario scenario;
  Derivative gradient;
  Derivative curvature;
  /// Everyone's cost, which only marks where the game is defined. NaN: there is no value.
  std::function<double(VectorView)> value = [](VectorView) { return kNotANumber; };
};

/// A directed ring in random order, with this many random arrows more at most.
Digraph random_graph(Dice& dice, std::size_t players, std::size_t chords);
Constraint constraint_of(const Vector& coefficients, double bound, bool is_equality = false);
/// Bounds and shared constraints around a point that meets them all, often with no slack. Some
/// coordinates are fixed, some constraints repeat, and their scales are far apart.
void constrain_at_random(Dice& dice, Game& game, std::size_t constraints);
/// Strongly monotone, nonlinear, with no potential and with decisions of several sizes.
TestGame random_game(Dice& dice, std::size_t players, std::size_t constraints);

/// The players of a game under `flood`.
class Table {
 public:
  explicit Table(const TestGame& game, Round round = 0);

  void connect(const Digraph& graph);
  void play(Round rounds) { network.play_until(network.round() + rounds); }
  /// Plays until every player's error is within 1e-9, and says whether that came by `last`.
  bool converges_by(Round last);

  Costs costs;
  LocalNetwork network;

 private:
  const TestGame& game_;
};

}  // namespace nashnet
