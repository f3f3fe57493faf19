#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/events.hpp"
#include "core/verdict/progress.hpp"

namespace nashnet {

struct Verification;

struct Verdict {
  Status status = Status::kFailed;
  std::string message;  ///< The measured value, its threshold, and what to try.
  double error_estimate = kNotANumber;
};

/// What smaller steps might cure.
enum class Trouble : std::uint8_t { kGrowth, kOverflow, kNoProgress };

/// How a method behaves when all is well.
struct Expectations {
  double window = 0;         ///< The rounds over which progress must show.
  double time_constant = 0;  ///< The rounds in which the error falls e-fold, if that is known.
  double overshoot = 1e6;    ///< Lasting growth by more than this factor is divergence.
  /// The error may take long to come down from an overshoot, so any steady fall is progress.
  bool may_recover = false;
  /// Players may hold different points, of which a blend is undefined.
  bool may_blend_points = false;
  /// The method has all but stopped, at a point whose residual may overstate its error.
  bool is_at_rest = false;

  bool can_back_off = false;  ///< Trouble is then the controller's to handle, and no verdict.
  double growth_to_back_off = kInfinity;  ///< As a factor on the best distance so far.

  std::string remedy;         ///< For growth or no progress, if the method knows one.
  std::string domain_remedy;  ///< For a step out of a cost's domain; it ends in ", or ".
};

/// At most one of the two is set.
struct Assessment {
  std::optional<Verdict> verdict;
  std::optional<Trouble> trouble;
};

/// Judges a run by its residuals. It only observes, and the same calls give the same answers.
class ConvergenceMonitor {
 public:
  /// Both arguments outlive the monitor.
  ConvergenceMonitor(const Scenario& scenario, const Costs& costs)
      : scenario_(scenario), costs_(costs) {}

  /// Called at rising rounds. Under `stop.rounds` a run ignores all verdicts but kDiverged.
  Assessment assess(const Residuals& now, const Expectations& expected);
  /// For a run that has used up its rounds.
  [[nodiscard]] Verdict final_verdict(const Residuals& now, const Expectations& expected) const;

  [[nodiscard]] const Progress& progress() const { return state_.progress; }
  void begin_attempt();

  [[nodiscard]] Vector save() const;
  /// Throws RunError if `state` is not one that `save` could have given.
  void load(VectorView state);

 private:
  /// Checkpoints store these fields in this order.
  struct State {
    Progress progress;
    std::vector<PlayerIndex> non_convex;  ///< The one seen at the last finite check, if any.
    /// While the residual is small and the error estimate is not: its best value, and when.
    double best_estimate = kNotANumber;
    Round best_estimate_at = 0;

    template <class Archive>
    void fields(Archive& archive) {
      archive(progress, non_convex, best_estimate, best_estimate_at);
    }
  };

  [[nodiscard]] Assessment assess_undefined(const Residuals& now,
                                            const Expectations& expected) const;
  Assessment follow_error_estimate(const Residuals& now, const Expectations& expected);
  [[nodiscard]] Assessment assess_growth(const Residuals& now, const Expectations& expected) const;
  [[nodiscard]] Assessment assess_stall(const Residuals& now, const Expectations& expected) const;

  [[nodiscard]] double residual_tolerance(const Expectations& expected) const;
  [[nodiscard]] bool has_reported_cost() const;
  [[nodiscard]] std::string remedy(const Residuals& now, const Expectations& expected) const;
  [[nodiscard]] Verdict diverged(const Residuals& now, const Expectations& expected) const;

  const Scenario& scenario_;
  const Costs& costs_;
  State state_;
};

}  // namespace nashnet
