#pragma once

#include <cstdint>
#include <deque>

#include "core/archive.hpp"
#include "core/method/flood/feasible_set.hpp"

namespace nashnet::flood {

/// One over the curvature. A coordinate without one moves by at most the size of the point, and
/// never faster than it did before, or its gain would explode as its gradient vanishes.
Vector gains_at(const Sample& sample, VectorView curvature, VectorView earlier);

/// The step that all players take alike: it names a trial point, is told everyone's gradient
/// there, and names the next. Anderson mixing makes it fast, and extragradient steps, which take
/// over whenever mixing stops gaining, make it converge. docs/flood.md has the argument.
///
/// It uses only + - * / and sqrt, in a fixed order, so the same inputs give the same bits on any
/// processor that follows IEEE 754.
class Solver {
 public:
  Solver(FeasibleSet set, Vector start);

  void start_over() { restart_from(start_, Vector(set_.constraints())); }
  void restart_from(const Vector& x, Vector multipliers);
  [[nodiscard]] const FeasibleSet& set() const { return set_; }
  [[nodiscard]] const Vector& trial() const { return state_.trial; }
  /// Takes every coordinate's own first and second derivative at `trial()`, and moves on. A
  /// gradient that is not finite means that a cost is undefined there.
  void advance(Vector gradient, VectorView curvature);

  /// The trial with the smallest residual so far.
  [[nodiscard]] const Vector& best() const { return state_.best.x; }
  [[nodiscard]] const Vector& multipliers() const { return state_.multipliers; }
  [[nodiscard]] double residual() const { return state_.residual; }

  void save(Saver& saver) const;
  void load(Loader& loader);

 private:
  /// Which rule named the trial.
  enum class Move : std::uint8_t { kMix, kPredict, kCorrect };

  struct State {
    Vector trial;
    Move move = Move::kMix;
    bool has_stepped_back = false;
    std::deque<Sample> history;  ///< Newest first; empty until the start has been evaluated.

    Vector curvature;      ///< As of the last rescaling.
    Vector coupling;       ///< How fast each gradient changed when mixing last gave up.
    Vector natural_gains;  ///< About one over the curvature at `best`.
    Vector gains;          ///< Those in use. They free the steps of the costs' units.
    int rescalings = 0;
    double damping = 1;  ///< Multiplies the gains in a mixed step.

    Sample best;
    Vector multipliers;
    double residual = kInfinity;  ///< The length of the projected step from `best`.
    double goal = kInfinity;      ///< A residual below this counts as progress.
    int misses = 0;               ///< Trials since the last progress, or since mixing resumed.

    Sample anchor;         ///< Where the extragradient sequence stands.
    double step_size = 1;  ///< Multiplies the gains in an extragradient step.
  };

  template <typename Archive, typename Self>
  static void transfer(Archive& archive, Self& self);

  [[nodiscard]] ProjectionResult step(VectorView x, VectorView gradient, double factor) const;
  [[nodiscard]] double lipschitz_estimate(const Sample& from, const Sample& to) const;

  void remember(const Sample& sample);
  void accept(const Sample& sample, ProjectionResult projection);
  void set_goal();

  /// Renews the gains if they are stale, and says whether it did.
  bool rescale();
  void follow_curvature(VectorView curvature);
  void follow_coupling(const Sample& sample);
  void follow_secant(const Sample& from, const Sample& to);

  void step_back();
  void propose(Move move, Vector trial);
  void mix();
  void predict();
  void correct(const Sample& predicted);
  void move_anchor(const Sample& sample);

  FeasibleSet set_;
  Vector start_;
  State state_;
};

}  // namespace nashnet::flood
