#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "coordinator/record.hpp"
#include "coordinator/supervisor.hpp"

namespace nashnet {

/// Tells the observers what happens, each round once however often it is replayed, and keeps the
/// furthest look for the summary.
class Chronicle {
 public:
  /// Rounds up to `told` have been told before.
  Chronicle(const Scenario& scenario, std::vector<Observer*> observers, Round told);

  void record(const Look& look, std::span<const Standing> standings, const Gains& gains,
              Traffic traffic, Seconds elapsed);
  void record_recovery(std::string text);

  [[nodiscard]] Round told() const { return told_; }
  [[nodiscard]] Summary summary(const Verdict& verdict, const Costs& costs) const;

 private:
  const Scenario& scenario_;
  std::vector<Observer*> observers_;
  Round told_;
  std::set<std::string> warnings_;
  std::optional<Measure> measure_;
  Sample sample_;
  Gains gains_;
};

}  // namespace nashnet
