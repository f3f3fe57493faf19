#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "coordinator/supervisor.hpp"
#include "core/events.hpp"

namespace nashnet {

/// Sends samples, events and warnings to the observers, each round once however often it is
/// replayed.
class EventDispatcher {
 public:
  /// Rounds up to `reported` have been sent before.
  EventDispatcher(const Scenario& scenario, std::vector<Observer*> observers, Round reported);

  void record(const Look& look, std::span<const Standing> standings, const Gains& gains,
              Traffic traffic, Seconds elapsed);
  void record_recovery(std::string text);

  [[nodiscard]] Round reported() const { return reported_; }
  [[nodiscard]] Summary summary(const Verdict& verdict, const Costs& costs) const;

 private:
  const Scenario& scenario_;
  std::vector<Observer*> observers_;
  Round reported_;
  std::set<std::string> warnings_;
  std::optional<Measure> measure_;
  Sample sample_;
  Gains gains_;
};

}  // namespace nashnet
