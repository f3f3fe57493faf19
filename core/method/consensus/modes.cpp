#include "core/method/consensus/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/graph/spectrum.hpp"

namespace nashnet::consensus {
namespace {

constexpr std::size_t kFastProducts = 16;
constexpr std::size_t kSlowProducts = 24;
constexpr std::size_t kMixingProducts = 100;
/// Multiplications in one solve with T, above which the players are taken to be in agreement.
constexpr std::size_t kMaxFullSolve = 300'000;
/// A larger table is cut down to `kSampledEntries` to find its fast modes.
constexpr std::size_t kMaxFullTable = 500'000;
constexpr std::size_t kSampledEntries = 16'384;
/// The cut leaves out some coupling, and so finds them a few percent too slow.
constexpr double kSampleMargin = 1.06;
/// Added to the diagonal of a singular Jacobian, whose flat directions neither grow nor shrink.
constexpr double kNudge = 1e-9;

/// `gain` * M times a table.
Vector mix(const Mixing& mixing, VectorView table, double gain) {
  const std::size_t width = table.size() / mixing.pulls.size();
  Vector result(table.size());
  for (PlayerIndex row = 0; row < mixing.pulls.size(); ++row) {
    for (const Neighbour& pull : mixing.pulls[row]) {
      const double weight = gain * pull.weight;
      for (std::size_t k = 0; k < width; ++k) {
        result[row * width + k] +=
            weight * (table[row * width + k] - table[pull.sender * width + k]);
      }
    }
  }
  return result;
}

}  // namespace

Mixing::Mixing(const Digraph& graph, Balance balance)
    : pulls(graph.size()), influence(left_null_vector(graph)) {
  Vector weights(graph.size(), 1);
  if (balance != Balance::kNone) {
    weights = std::exchange(influence, Vector(graph.size(), 1 / static_cast<double>(graph.size())));
  }
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    busiest = std::max(busiest, weights[player] * graph.in_degree(player));
  }
  for (const Arrow& arrow : graph.arrows()) {
    pulls[arrow.listener].push_back(
        {arrow.sender, weights[arrow.listener] * arrow.weight / busiest});
  }
}

Modes Mixing::modes() const {
  Modes all = outer_eigenvalues(
      pulls.size(), [&](VectorView x) { return mix(*this, x, 1); }, kMixingProducts);
  std::erase_if(all, [](Complex mode) { return std::abs(mode) < 1e-6; });
  return all;
}

const SquareMatrix& Mixing::group_inverse() const {
  if (group_inverse_) return *group_inverse_;
  const std::size_t size = pulls.size();
  SquareMatrix shifted(size);
  for (PlayerIndex row = 0; row < size; ++row) {
    std::ranges::copy(influence, &shifted(row, 0));
    for (const Neighbour& pull : pulls[row]) {
      shifted(row, row) += pull.weight;
      shifted(row, pull.sender) -= pull.weight;
    }
  }
  SquareMatrix& inverse = group_inverse_.emplace(LinearSolver(shifted).inverse());
  for (PlayerIndex row = 0; row < size; ++row) {
    for (PlayerIndex column = 0; column < size; ++column) {
      inverse(row, column) -= influence[column];
    }
  }
  return inverse;
}

LocalGame::LocalGame(const Layout& layout, Jacobian jacobian, std::vector<bool> active_set)
    : jacobian_(std::move(jacobian)), active_set_(std::move(active_set)) {
  for (PlayerIndex player = 0; player < layout.players(); ++player) {
    owners_.resize(layout.block(player).end(), player);
  }
  SquareMatrix dense(owners_.size());
  for (std::uint32_t k = 0; k < owners_.size(); ++k) {
    if (active_set_[k]) jacobian_.rows[k] = {{k, 1}};
    for (const Term& term : jacobian_.rows[k]) dense(k, term.operand) = term.coefficient;
  }
  is_singular_ = solver_.emplace(dense).is_singular();
  if (!is_singular_) return;
  for (std::size_t k = 0; k < owners_.size(); ++k) dense(k, k) += kNudge;
  solver_.emplace(dense);
}

Modes LocalGame::modes() const {
  const auto free_part = [&](VectorView x) {
    Vector part(x.begin(), x.end());
    for (std::size_t k = 0; k < part.size(); ++k) part[k] = active_set_[k] ? 0 : part[k];
    return part;
  };
  const auto apply = [&](VectorView x) { return free_part(jacobian_.times(free_part(x))); };
  const auto invert = [&](VectorView x) { return solve(free_part(x)); };
  return join(outer_eigenvalues(owners_.size(), apply, kSlowProducts),
              outer_eigenvalues(owners_.size(), invert, kSlowProducts));
}

// Each list is trusted only at its own end of the spectrum.
Modes LocalGame::join(const Modes& fast, const Modes& inverse_of_slow) const {
  double fastest = 0;
  for (const Complex mode : fast) fastest = std::max(fastest, std::abs(mode));
  Modes modes;
  if (fast.empty() || inverse_of_slow.empty()) return modes;
  for (const Complex mode : fast) {
    if (std::abs(mode) >= fastest / 8) modes.push_back(mode);
  }
  for (const Complex inverse : inverse_of_slow) {
    const bool is_flat = is_singular_ && std::abs(inverse) * kNudge > 1e-2;
    if (!is_flat && std::abs(inverse) * fastest > 2) modes.push_back(1.0 / inverse);
  }
  return modes;
}

ConsensusModel::ConsensusModel(const LocalGame& game, const Mixing& mixing)
    : game_(game),
      mixing_(mixing),
      players_(mixing.pulls.size()),
      width_(game.owners_.size()),
      resistance_(mixing.group_inverse()),
      lagged_jacobian_(width_) {
  for (std::size_t k = 0; k < width_; ++k) {
    for (const auto& [column, entry] : game_.jacobian_.rows[k]) {
      lagged_jacobian_(k, column) = entry * resistance_(game_.owners_[k], game_.owners_[column]);
    }
  }
}

Modes ConsensusModel::modes(double gain) const {
  const auto full = [&](VectorView table) { return invert(table, gain); };
  const auto agreed = [&](VectorView common) { return invert_in_agreement(common, gain); };
  const std::size_t size = players_ * width_;
  return game_.join(fast_modes(gain), players_ * size <= kMaxFullSolve
                                          ? outer_eigenvalues(size, full, kSlowProducts)
                                          : outer_eigenvalues(width_, agreed, kSlowProducts));
}

// A fast mode has died before it reaches other owners, so it lies mostly in one column.
std::vector<std::uint32_t> ConsensusModel::stiffest_columns(double gain) const {
  std::vector<std::uint32_t> columns(width_);
  std::iota(columns.begin(), columns.end(), 0);
  if (players_ * width_ <= kMaxFullTable) return columns;
  Vector diagonal(width_);
  for (const std::uint32_t k : columns) {
    if (game_.active_set_[k]) continue;
    for (const Neighbour& pull : mixing_.pulls[game_.owners_[k]]) diagonal[k] += gain * pull.weight;
    const std::vector<Term>& row = game_.jacobian_.rows[k];
    const auto own = std::ranges::lower_bound(row, k, {}, &Term::operand);
    if (own != row.end() && own->operand == k) diagonal[k] += own->coefficient;
  }
  std::ranges::stable_sort(columns, std::greater(), [&](std::uint32_t k) { return diagonal[k]; });
  // A player's own coordinates act on each other at once, so they stay together.
  std::vector<bool> is_kept(players_);
  for (const std::uint32_t k : std::span(columns).first(kSampledEntries / players_)) {
    is_kept[game_.owners_[k]] = true;
  }
  std::erase_if(columns, [&](std::uint32_t k) { return !is_kept[game_.owners_[k]]; });
  std::ranges::sort(columns);
  return columns;
}

Modes ConsensusModel::fast_modes(double gain) const {
  const std::vector<std::uint32_t> columns = stiffest_columns(gain);
  const std::size_t width = columns.size();
  Jacobian part{.rows = std::vector<std::vector<Term>>(width)};
  for (std::size_t k = 0; k < width; ++k) {
    for (const auto& [column, entry] : game_.jacobian_.rows[columns[k]]) {
      const auto place = std::ranges::lower_bound(columns, column);
      if (place == columns.end() || *place != column) continue;
      part.rows[k].push_back({static_cast<std::uint32_t>(place - columns.begin()), entry});
    }
  }
  const auto apply = [&](VectorView errors) {
    Vector held(errors.begin(), errors.end());
    for (std::size_t k = 0; k < width; ++k) {
      if (game_.active_set_[columns[k]]) held[game_.owners_[columns[k]] * width + k] = 0;
    }
    Vector result = mix(mixing_, held, gain);
    for (std::size_t k = 0; k < width; ++k) {
      const std::size_t row = game_.owners_[columns[k]] * width;
      result[row + k] =
          game_.active_set_[columns[k]] ? 0 : result[row + k] + part.dot(k, &held[row]);
    }
    return result;
  };
  Modes modes = outer_eigenvalues(players_ * width, apply, kFastProducts);
  for (Complex& mode : modes) mode *= width < width_ ? kSampleMargin : 1;
  return modes;
}

// Mixing moves no weighted mean, so those means tell the gradients. What is left of the table then
// tells how the estimates differ, and the gradients tell what the estimates have in common.
Vector ConsensusModel::invert(VectorView table, double gain) const {
  Vector gradients(width_);
  for (PlayerIndex player = 0; player < players_; ++player) {
    for (std::size_t k = 0; k < width_; ++k) {
      gradients[k] += mixing_.influence[player] * table[player * width_ + k];
    }
  }
  Vector errors(table.begin(), table.end());
  for (std::size_t k = 0; k < width_; ++k) {
    gradients[k] /= mixing_.influence[game_.owners_[k]];
    errors[game_.owners_[k] * width_ + k] -= gradients[k];
  }
  errors = product(resistance_, errors);
  for (std::size_t k = 0; k < width_; ++k) {
    if (game_.active_set_[k]) gradients[k] = 0;
    gradients[k] -= game_.jacobian_.dot(k, &errors[game_.owners_[k] * width_]) / gain;
  }
  const Vector common = game_.solve(gradients);
  for (PlayerIndex player = 0; player < players_; ++player) {
    for (std::size_t k = 0; k < width_; ++k) {
      errors[player * width_ + k] = errors[player * width_ + k] / gain + common[k];
    }
  }
  return errors;
}

// `invert` for a table of equal rows, giving the mean row. Among many players, the slow modes are
// far slower than mixing, and this is all that they need.
Vector ConsensusModel::invert_in_agreement(VectorView common, double gain) const {
  Vector gradients(width_);
  for (std::size_t k = 0; k < width_; ++k) {
    gradients[k] = common[k] / mixing_.influence[game_.owners_[k]];
  }
  Vector right = product(lagged_jacobian_, gradients);
  for (std::size_t k = 0; k < width_; ++k) {
    right[k] = right[k] / gain + (game_.active_set_[k] ? 0 : gradients[k]);
  }
  return game_.solve(right);
}

}  // namespace nashnet::consensus
