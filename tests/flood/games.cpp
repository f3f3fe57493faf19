#include "tests/flood/games.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <stdexcept>

#include "core/method/flood/face.hpp"

namespace nashnet {
namespace {

class TestCost final : public Cost {
 public:
  TestCost(const TestGame& game, Block own) : game_(game), own_(own) {}

  double value(VectorView x) override { return game_.value(x); }
  void gradient(VectorView x, std::span<double> own) override {
    for (std::size_t k = 0; k < own_.size; ++k) own[k] = game_.gradient(x, own_.offset + k);
  }
  void hessian(VectorView x, std::span<double> own_by_own) override {
    std::ranges::fill(own_by_own, 0);
    for (std::size_t k = 0; k < own_.size; ++k) {
      own_by_own[k * own_.size + k] = game_.curvature(x, own_.offset + k);
    }
  }
  void jacobian(VectorView x, std::span<double> own_by_all) override {
    Vector beside(x.begin(), x.end());
    for (std::size_t column = 0; column < x.size(); ++column) {
      const double step = 1e-7 * (1 + std::abs(x[column]));
      beside[column] += step;
      for (std::size_t k = 0; k < own_.size; ++k) {
        const std::size_t row = own_.offset + k;
        own_by_all[k * x.size() + column] =
            (game_.gradient(beside, row) - game_.gradient(x, row)) / step;
      }
      beside[column] = x[column];
    }
  }
  bool is_reachable(VectorView from, VectorView to) override {
    return std::isfinite(game_.value(to)) || std::isnan(game_.value(from));
  }
  [[nodiscard]] bool is_quadratic() const override { return false; }

 private:
  const TestGame& game_;
  Block own_;
};

/// NaN wins, so that it cannot pass for a small error.
double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

}  // namespace

TestGame::TestGame(const std::vector<std::size_t>& sizes, Derivative first, Derivative second)
    : gradient(std::move(first)), curvature(std::move(second)) {
  Dice dice(0);
  scenario.graph = random_graph(dice, sizes.size(), 0);
  scenario.method.name = "flood";
  Game& game = scenario.game;
  game.layout = Layout(sizes);
  game.costs.resize(sizes.size());
  game.start.resize(game.layout.dimension());
  game.box = {Vector(game.start.size(), -kInfinity), Vector(game.start.size(), kInfinity)};
}

Costs TestGame::costs() const {
  Costs all;
  for (PlayerIndex player = 0; player < scenario.graph.size(); ++player) {
    all.push_back(std::make_shared<TestCost>(*this, scenario.game.layout.block(player)));
  }
  return all;
}

double TestGame::error(const Iterate& iterate) const {
  const Game& game = scenario.game;
  const Vector& x = iterate.estimate;
  Vector prices(x.size());
  double worst = 0;
  for (std::size_t row = 0; row < game.shared.size(); ++row) {
    const Constraint& constraint = game.shared[row];
    const double multiplier = iterate.multipliers[row];
    if (multiplier < 0 && !constraint.is_equality) return kInfinity;
    double unit = 0;
    for (const Term& term : constraint.terms) {
      prices[term.operand] += multiplier * term.coefficient;
      unit = std::max(unit, std::abs(term.coefficient));
    }
    const double excess = (flood::left_side(constraint, x) - constraint.bound) / unit;
    worst = worse(worst, constraint.is_equality || multiplier > 0 ? std::abs(excess) : excess);
  }
  double size = 1;
  for (std::size_t k = 0; k < x.size(); ++k) {
    const double bend = curvature(x, k);
    const double wanted = x[k] - (gradient(x, k) + prices[k]) / (bend > 0 ? bend : 1);
    worst = worse(worst, std::abs(x[k] - std::clamp(wanted, game.box.lower[k], game.box.upper[k])));
    size = std::max(size, std::abs(x[k]));
  }
  return worst / size;
}

Digraph random_graph(Dice& dice, std::size_t players, std::size_t chords) {
  std::vector<std::string> names;
  std::vector<PlayerIndex> order;
  for (PlayerIndex player = 0; player < players; ++player) {
    names.push_back(std::to_string(player + 1));
    order.push_back(player);
    std::swap(order.back(), order[dice.below(order.size())]);
  }
  std::set<std::pair<PlayerIndex, PlayerIndex>> pairs;
  for (std::size_t k = 0; k < players; ++k) pairs.emplace(order[k], order[(k + 1) % players]);
  for (std::size_t k = 0; k < chords; ++k) pairs.insert({dice.below(players), dice.below(players)});
  std::vector<Arrow> arrows;
  for (const auto& [sender, listener] : pairs) {
    if (sender != listener) arrows.push_back({sender, listener});
  }
  return {names, arrows};
}

Constraint constraint_of(const Vector& coefficients, double bound, bool is_equality) {
  Constraint constraint{.bound = bound, .is_equality = is_equality};
  for (std::uint32_t k = 0; k < coefficients.size(); ++k) {
    if (coefficients[k] != 0) constraint.terms.push_back({k, coefficients[k]});
  }
  return constraint;
}

void constrain_at_random(Dice& dice, Game& game, std::size_t constraints) {
  const auto slack = [&] { return dice.chance(0.2) ? 0 : dice.between(0, 4); };
  Vector inside(game.start.size());
  for (std::size_t k = 0; k < inside.size(); ++k) {
    inside[k] = dice.between(-3, 3);
    if (dice.chance(0.6)) game.box.lower[k] = inside[k] - slack();
    if (dice.chance(0.6)) game.box.upper[k] = inside[k] + slack();
    game.start[k] = std::clamp(0.0, game.box.lower[k], game.box.upper[k]);
  }
  while (game.shared.size() < constraints) {
    const double unit = std::pow(10, dice.between(-6, 6));
    const bool is_sum = dice.chance(0.3);
    Vector row(inside.size());
    for (double& entry : row) {
      if (dice.chance(0.6)) entry = is_sum ? unit : unit * dice.between(-1, 1);
    }
    row[dice.below(row.size())] = unit;
    const bool is_equality = dice.chance(0.25);
    const double level = std::inner_product(row.begin(), row.end(), inside.begin(), 0.0);
    game.shared.push_back(
        constraint_of(row, level + (is_equality ? 0 : unit * slack()), is_equality));
    if (dice.chance(0.15)) game.shared.push_back(game.shared.back());
  }
}

TestGame random_game(Dice& dice, std::size_t players, std::size_t constraints) {
  std::vector<std::size_t> sizes(players);
  for (std::size_t& size : sizes) size = 1 + dice.below(3);
  const Layout layout(sizes);
  const std::size_t dimension = layout.dimension();

  // A positive diagonal, a positive semidefinite part, and a skew part between players.
  std::vector<Vector> matrix(dimension, Vector(dimension));
  Vector shared_market(dimension);
  Vector centre(dimension);
  for (std::size_t k = 0; k < dimension; ++k) {
    shared_market[k] = dice.between(-1, 2);
    centre[k] = dice.between(-6, 6);
    matrix[k][k] = dice.between(0.1, 3);
  }
  for (PlayerIndex player = 0; player < players; ++player) {
    const Block own = layout.block(player);
    for (std::size_t k = own.offset; k < own.end(); ++k) {
      for (std::size_t l = 0; l < dimension; ++l) {
        const double skew = l < own.offset ? dice.between(-1, 1) : 0;
        matrix[k][l] += shared_market[k] * shared_market[l] + skew;
        matrix[l][k] -= skew;
      }
    }
  }
  TestGame game(
      sizes,
      [=](VectorView x, std::size_t k) {
        return std::inner_product(x.begin(), x.end(), matrix[k].begin(), -centre[k]) +
               2 * std::tanh(x[k] - centre[k]);
      },
      [=](VectorView x, std::size_t k) {
        return matrix[k][k] + 2 / std::pow(std::cosh(x[k] - centre[k]), 2);
      });
  game.scenario.graph = random_graph(dice, players, dice.below(2 * players));
  constrain_at_random(dice, game.scenario.game, constraints);
  return game;
}

Table::Table(const TestGame& game, Round round)
    : costs(game.costs()), network(game.scenario, costs, round), game_(game) {
  connect(game.scenario.graph);
}

void Table::connect(const Digraph& graph) {
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    network.apply(player, {.new_graph = true, .in_neighbours = graph.in_neighbours(player)});
  }
}

bool Table::converges_by(Round last) {
  const auto is_done = [&](const Iterate& iterate) {
    return iterate.fault.empty() && game_.error(iterate) <= 1e-9;
  };
  while (!std::ranges::all_of(network.iterates(), is_done)) {
    if (network.round() >= last) return false;
    play(1);
  }
  return true;
}

}  // namespace nashnet
