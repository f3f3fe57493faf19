#pragma once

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
  EventDispatcher(std::vector<Observer*> observers, Round reported)
      : observers_(std::move(observers)), reported_(reported) {}

  void dispatch(const Check& check, const Sample& sample);
  void dispatch_recovery(std::string text);
  [[nodiscard]] Round reported() const { return reported_; }

 private:
  std::vector<Observer*> observers_;
  Round reported_;
  std::set<std::string> warnings_;
};

}  // namespace nashnet
