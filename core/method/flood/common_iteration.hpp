#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/method/flood/newton_krylov.hpp"
#include "core/method/flood/solver.hpp"
#include "core/method/flood/splitting.hpp"
#include "core/method/method.hpp"

namespace nashnet::flood {

/// A report holds two numbers a coordinate: the player's own first and second derivative, or the
/// end of its proximal step and the step size that it suggests, negated if it has no feasible
/// point.
inline constexpr std::size_t kReportWidth = 2;
/// In place of a derivative, this asks for splitting.
inline constexpr double kNeedsSplitting = kInfinity;

/// All that every player computes alike, as of one pass.
struct Solvers {
  Solvers(const FeasibleSet& set, const Vector& start_point)
      : start(start_point), solver(set, start), newton(solver.set(), start.size()) {}
  Solvers(const Solvers&) = delete;
  Solvers& operator=(const Solvers&) = delete;
  ~Solvers() = default;

  void advance(VectorView reports);
  [[nodiscard]] const Vector& trial() const;
  [[nodiscard]] Iterate iterate() const;

  /// What follows the state of `solver` in a checkpoint.
  void save_fallbacks(Saver& saver) const;
  void load_fallbacks(Loader& loader);

  Vector start;
  Solver solver;
  NewtonKrylov newton;
  std::optional<SplittingSolver> splitting;  ///< It replaces those two.
};

/// One player's hold on the solvers. The players of a process share them: the first to finish a
/// pass takes the step, and the others, who have the same reports, take its result.
class CommonIteration {
 public:
  explicit CommonIteration(const PlayerConfig& config);

  const Solvers* operator->() const { return &pass_->solvers; }
  void start_over();
  void advance(VectorView reports);
  /// `load(solvers)` reads them from `saved`.
  template <class Load>
  void load(const Vector& saved, const Load& load) {
    const std::shared_ptr<Pass> loaded = fresh_pass();
    load(loaded->solvers);
    share(loaded, saved);
  }

 private:
  struct Pass {
    Pass(const FeasibleSet& set, const Vector& start) : solvers(set, start) {}

    Solvers solvers;
    std::optional<Vector> origin;  ///< The state that it was loaded from; empty for the start.
    Vector reports;                ///< Those that led from here to `next`.
    std::shared_ptr<Pass> next;
  };
  using Origins = std::vector<std::weak_ptr<Pass>>;

  [[nodiscard]] std::shared_ptr<Pass> fresh_pass() const;
  /// Takes another player's pass of the same origin, or else offers this one.
  void share(const std::shared_ptr<Pass>& pass, const Vector& origin);

  std::shared_ptr<std::any> cache_;
  std::shared_ptr<Pass> pass_;
};

}  // namespace nashnet::flood
