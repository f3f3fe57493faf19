#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

#include "core/numerics/linear_algebra.hpp"
#include "core/scenario.hpp"

// Games written directly in C++, so that tests of the mathematics do not lean on the formula
// compiler or the scenario reader.

namespace nashnet {

/// The game whose pseudogradient is matrix * (x - centre). Own blocks must be symmetric.
struct QuadraticGame {
  Layout layout;
  SquareMatrix matrix;
  Vector centre;
};

class QuadraticCost final : public Cost {
 public:
  QuadraticCost(std::shared_ptr<const QuadraticGame> game, PlayerIndex player)
      : game_(std::move(game)), own_(game_->layout.block(player)) {}

  double value(VectorView x) override {
    double total = 0;
    for (std::size_t k = own_.offset; k < own_.end(); ++k) {
      for (std::size_t l = 0; l < x.size(); ++l) {
        const double share = l >= own_.offset && l < own_.end() ? 0.5 : 1;
        total +=
            share * game_->matrix(k, l) * (x[k] - game_->centre[k]) * (x[l] - game_->centre[l]);
      }
    }
    return total;
  }
  void gradient(VectorView x, std::span<double> own) override {
    // Plain pointers, since tests are not optimised and this runs every round.
    const std::size_t size = x.size();
    const double* point = x.data();
    const double* centre = game_->centre.data();
    const double* row = game_->matrix.entries().data() + own_.offset * size;
    for (std::size_t k = 0; k < own_.size; ++k, row += size) {
      double sum = 0;
      for (std::size_t l = 0; l < size; ++l) sum += row[l] * (point[l] - centre[l]);
      own[k] = sum;
    }
  }
  void hessian(VectorView /*x*/, std::span<double> own_by_own) override {
    for (std::size_t k = 0; k < own_by_own.size(); ++k) {
      own_by_own[k] = game_->matrix(own_.offset + k / own_.size, own_.offset + k % own_.size);
    }
  }
  void jacobian(VectorView x, std::span<double> own_by_all) override {
    std::ranges::copy(game_->matrix.entries().subspan(own_.offset * x.size(), own_by_all.size()),
                      own_by_all.begin());
  }
  [[nodiscard]] bool is_quadratic() const override { return true; }

 private:
  std::shared_ptr<const QuadraticGame> game_;
  Block own_;
};

/// A scenario with the costs that go with it.
struct Match {
  Scenario scenario;
  Costs costs;
};

/// Unbounded, from a start of 0, with default options.
inline Match make_match(const QuadraticGame& game, Digraph graph) {
  const std::size_t size = game.layout.dimension();
  Match match{.scenario = {.graph = std::move(graph),
                           .game = {.layout = game.layout,
                                    .costs = {game.layout.players(), PlayerCost{Program{}}},
                                    .box = {Vector(size, -kInfinity), Vector(size, kInfinity)},
                                    .start = Vector(size)}}};
  const auto shared = std::make_shared<const QuadraticGame>(game);
  for (PlayerIndex player = 0; player < game.layout.players(); ++player) {
    match.costs.push_back(std::make_shared<QuadraticCost>(shared, player));
  }
  return match;
}

inline Digraph numbered_graph(std::size_t players, std::vector<Arrow> arrows) {
  std::vector<std::string> names;
  while (names.size() < players) names.push_back(std::to_string(names.size() + 1));
  return {std::move(names), std::move(arrows)};
}

/// The stand-in for the paper's graph: a ring of eight, with three chords into the last player.
inline Digraph paper_graph(double weight = 1) {
  std::vector<Arrow> arrows{{1, 7, weight}, {2, 7, weight}, {4, 7, weight}};
  for (PlayerIndex player = 0; player < 8; ++player) {
    arrows.push_back({player, (player + 1) % 8, weight});
  }
  return numbered_graph(8, std::move(arrows));
}

/// Cournot's game, with the equilibrium at 46 - 4i. It is the paper's for eight players.
inline QuadraticGame cournot_game(std::size_t players = 8, double cost_scale = 1) {
  QuadraticGame game{Layout(std::vector<std::size_t>(players, 1)), SquareMatrix(players), {}};
  for (std::size_t k = 0; k < players; ++k) {
    for (std::size_t l = 0; l < players; ++l) game.matrix(k, l) = cost_scale * (k == l ? 2 : 1);
    game.centre.push_back(42 - 4 * static_cast<double>(k));
  }
  return game;
}

/// In (low, high), and the same with every standard library.
inline double draw(std::mt19937& random, double low, double high) {
  return std::lerp(low, high, std::ldexp(static_cast<double>(random()) + 0.5, -32));
}

/// A ring with random chords and weights, which makes it strongly connected and unbalanced.
inline Digraph random_graph(std::size_t players, std::mt19937& random) {
  const double density = draw(random, 0, 3) / static_cast<double>(players);
  std::vector<Arrow> arrows;
  for (PlayerIndex from = 0; from < players; ++from) {
    for (PlayerIndex to = 0; to < players; ++to) {
      if (to != from && (to == (from + 1) % players || draw(random, 0, 1) < density)) {
        arrows.push_back({from, to, draw(random, 0.5, 2)});
      }
    }
  }
  return numbered_graph(players, std::move(arrows));
}

/// A positive diagonal, plus a Gram matrix, plus a skew part between players: strongly monotone.
inline QuadraticGame random_game(std::size_t players, std::size_t largest_size,
                                 std::mt19937& random) {
  std::vector<std::size_t> sizes;
  std::vector<PlayerIndex> owners;
  for (PlayerIndex player = 0; player < players; ++player) {
    sizes.push_back(1 + random() % largest_size);
    owners.resize(owners.size() + sizes.back(), player);
  }
  QuadraticGame game{Layout(sizes), SquareMatrix(owners.size()), {}};
  const double gram = draw(random, 0, 1.5);
  const double skew = draw(random, 0, 3) / std::sqrt(static_cast<double>(owners.size()));
  const Vector first = noise(owners.size(), random());
  const Vector second = noise(owners.size(), random());
  for (std::size_t k = 0; k < owners.size(); ++k) {
    for (std::size_t l = 0; l <= k; ++l) {
      const double even = gram * (first[k] * first[l] + second[k] * second[l]);
      const double odd = owners[k] == owners[l] ? 0 : draw(random, -skew, skew);
      game.matrix(k, l) = even + odd;
      game.matrix(l, k) = even - odd;
    }
    game.matrix(k, k) += draw(random, 0.5, 3);
    game.centre.push_back(draw(random, -10, 10));
  }
  return game;
}

}  // namespace nashnet
