#pragma once

#include <cstdint>
#include <deque>

#include "core/archive.hpp"

namespace nashnet::flood {

/// Looks for a z at which a map's move T(z) - z is zero, from one evaluation at a time. Anderson
/// mixing makes it fast, and extragradient steps take turns with it whenever it stops gaining.
/// Lengths are Euclidean, so the caller scales its variables.
class FixedPointIteration {
 public:
  explicit FixedPointIteration(std::size_t dimension) : dimension_(dimension) {}

  /// Forgets all that was learnt of the map.
  void restart(Vector trial);
  [[nodiscard]] const Vector& trial() const { return trial_; }
  /// Takes the move at `trial()`, and names the next. Returns whether it is the shortest so far.
  bool advance(Vector move);
  /// In place of `advance`, where the map is undefined. It needs one evaluation since `restart`.
  void step_back();
  [[nodiscard]] bool has_evaluation() const { return !history_.empty(); }

  template <typename Archive, typename Self>
  static void transfer(Archive& archive, Self& self);

 private:
  enum class Rule : std::uint8_t { kMix, kPredict, kCorrect };

  struct Evaluation {
    Vector point;
    Vector move;
  };

  static constexpr int kCycle = 24;

  /// How many secants mixing blends. Its work grows with the square of this.
  [[nodiscard]] std::size_t memory() const { return dimension_ <= 256 ? 40 : 15; }
  void mix();
  void predict();
  void correct(const Evaluation& predicted);
  void propose(Rule rule, Vector from, double length, VectorView direction);

  std::size_t dimension_;
  Vector trial_;
  Rule rule_ = Rule::kMix;
  std::deque<Evaluation> history_;  ///< Newest first.
  Evaluation anchor_;               ///< Where the extragradient sequence stands.
  double shortest_ = kInfinity;
  double goal_ = kInfinity;  ///< A move shorter than this counts as progress.
  int misses_ = 0;           ///< Trials since the last progress, or since mixing resumed.
  double radius_ = 0;        ///< How far mixing may go, in lengths of the anchor's move.
  double step_size_ = 1;     ///< Of extragradient.
};

template <typename Archive, typename Self>
void FixedPointIteration::transfer(Archive& archive, Self& self) {
  const auto transfer_evaluation = [&](auto& evaluation) {
    archive.numbers(evaluation.point, self.dimension_);
    archive.numbers(evaluation.move, self.dimension_);
  };
  archive.numbers(self.trial_, self.dimension_);
  archive.whole(self.rule_, Rule::kCorrect);
  archive.length(self.history_, self.memory() + 1);
  for (auto& evaluation : self.history_) transfer_evaluation(evaluation);
  transfer_evaluation(self.anchor_);
  archive.number(self.shortest_);
  archive.number(self.goal_);
  archive.whole(self.misses_, kCycle);
  archive.number(self.radius_);
  archive.number(self.step_size_);
}

}  // namespace nashnet::flood
