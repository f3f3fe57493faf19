#include "core/method/consensus/estimates.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet::consensus {

void Estimates::Heard::keep() {
  if (xi.data() == copy.data()) return;
  copy.assign(xi.begin(), xi.end());
  xi = copy;
}

Estimates::Estimates(const PlayerConfig& config, bool estimates_xi)
    : self_(config.self),
      dimension_(config.start.size()),
      estimates_xi_(estimates_xi),
      links_are_faulty_(config.network.is_faulty()) {
  for (Vector& round : rounds_) round.resize(dimension_ + config.layout.players());
  std::ranges::copy(config.start, z().begin());
}

void Estimates::apply(const PlayerSetup& setup) {
  has_xi_changed_ = true;
  if (!setup.new_graph) {
    // Faulty links bring every xi again in the next round.
    for (Heard& heard : heard_) {
      if (links_are_faulty_) heard.xi = {};
      heard.keep();
    }
    return;
  }
  Vector unit(xi().size());
  unit[self_] = 1;
  load_xi(unit);
  neighbours_ = setup.in_neighbours;
  in_degree_ = 0;
  for (const Neighbour& neighbour : neighbours_) in_degree_ += neighbour.weight;
  heard_.assign(neighbours_.size(), {});
  for (Heard& heard : heard_) heard.copy.reserve(unit.size());
  sources_.reserve(neighbours_.size());
}

VectorView Estimates::message() const {
  return estimates_xi_ && (has_xi_changed_ || links_are_faulty_) ? all() : z();
}

void Estimates::receive(Received received) {
  for (std::size_t j = 0; j < received.size(); ++j) {
    if (received[j] != nullptr && received[j]->values.size() == dimension_) {
      heard_[j].keep();
      continue;
    }
    heard_[j].xi = received[j] != nullptr ? received[j]->values.subspan(dimension_) : VectorView();
    has_heard_change_ = true;
  }
}

void Estimates::advance(double xi_step) {
  const VectorView before = xi();
  now_ = (now_ + 1) % kRoundsKept;
  const std::span<double> after = std::span(rounds_[now_]).subspan(dimension_);
  if (!estimates_xi_) return;
  // Otherwise the inputs are those of the last round, and would again change nothing.
  if (has_xi_changed_ || has_heard_change_) {
    sources_.clear();
    for (std::size_t j = 0; j < heard_.size(); ++j) {
      if (!heard_[j].xi.empty()) sources_.push_back({neighbours_[j].weight, heard_[j].xi.data()});
    }
    mix(before, sources_, xi_step, after);
    has_xi_changed_ = !std::ranges::equal(before, after);
    has_heard_change_ = false;
  } else if (rounds_with_this_xi_ < kRoundsKept) {
    std::ranges::copy(before, after.begin());
  }
  rounds_with_this_xi_ = has_xi_changed_ ? 1 : rounds_with_this_xi_ + 1;
}

void Estimates::load_xi(VectorView xi) {
  for (Vector& round : rounds_) std::ranges::copy(xi, round.data() + dimension_);
  rounds_with_this_xi_ = kRoundsKept;
  has_xi_changed_ = true;
}

bool Estimates::is_xi_confirmed() const {
  return std::ranges::all_of(heard_, [&](const Heard& heard) {
    return !heard.xi.empty() && std::abs(heard.xi[self_] - own_xi()) <= own_xi() / 20;
  });
}

double Estimates::xi_movement() const {
  const Vector& before = rounds_[(now_ + kRoundsKept - 1) % kRoundsKept];
  double largest = 0;
  for (std::size_t k = dimension_; has_xi_changed_ && k < before.size(); ++k) {
    largest = std::max(largest, std::abs(all()[k] - before[k]));
  }
  return largest;
}

}  // namespace nashnet::consensus
