#pragma once

#include <array>
#include <vector>

#include "core/method/consensus/mixing.hpp"
#include "core/method/method.hpp"

namespace nashnet::consensus {

/// A player's estimate z of the joint decision, and its estimate of xi, the Laplacian's left null
/// vector, which it learns by diffusing a unit vector.
///
/// They lie side by side, as they are sent: z, and then xi unless that is the same as in the last
/// message. A listener learns only a round later that it must keep a copy of xi, so each round's
/// pair stays in place for two more.
class Estimates {
 public:
  Estimates(const PlayerConfig& config, bool estimates_xi);

  /// A new graph restarts xi.
  void apply(const PlayerSetup& setup);
  [[nodiscard]] VectorView message() const;
  [[nodiscard]] bool is_well_formed(VectorView values) const {
    return values.size() == dimension_ || values.size() == all().size();
  }
  /// Takes the in-neighbours' xi.
  void receive(Received received);
  /// Mixes xi, and begins a new round, whose z the caller then writes.
  void advance(double xi_step);
  void load_xi(VectorView xi);

  [[nodiscard]] std::span<double> z() { return std::span(rounds_[now_]).first(dimension_); }
  [[nodiscard]] VectorView z() const { return all().first(dimension_); }
  [[nodiscard]] VectorView xi() const { return all().subspan(dimension_); }
  [[nodiscard]] VectorView all() const { return rounds_[now_]; }
  [[nodiscard]] double own_xi() const { return xi()[self_]; }
  [[nodiscard]] const std::vector<Neighbour>& neighbours() const { return neighbours_; }
  [[nodiscard]] double in_degree() const { return in_degree_; }

  /// Whether the in-neighbours put this player's entry of xi about where it does itself.
  [[nodiscard]] bool is_xi_confirmed() const;
  /// The largest change of an entry in the last round.
  [[nodiscard]] double xi_movement() const;

 private:
  static constexpr std::size_t kRoundsKept = 3;

  /// An in-neighbour's latest xi.
  struct Heard {
    VectorView xi;  ///< Empty if nothing has come.
    Vector copy;

    void keep();
  };

  PlayerIndex self_;
  std::size_t dimension_;
  bool estimates_xi_;
  bool links_are_faulty_;
  std::array<Vector, kRoundsKept> rounds_;
  std::size_t now_ = 0;
  std::size_t rounds_with_this_xi_ = kRoundsKept;
  std::vector<Neighbour> neighbours_;
  double in_degree_ = 0;
  std::vector<Heard> heard_;
  std::vector<Source> sources_;
  bool has_xi_changed_ = true;
  bool has_heard_change_ = false;
};

}  // namespace nashnet::consensus
