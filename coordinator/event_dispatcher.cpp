#include "coordinator/event_dispatcher.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {
namespace {

/// A cycle of topologies would repeat its warnings for ever.
constexpr std::size_t kMaxWarnings = 20;

}  // namespace

void EventDispatcher::dispatch(const Check& check, const Sample& sample) {
  if (sample.round <= reported_) return;
  reported_ = sample.round;
  for (const std::string& warning : check.warnings) {
    if (warnings_.size() >= kMaxWarnings || !warnings_.insert(warning).second) continue;
    for (Observer* observer : observers_) observer->on_warning(warning);
  }
  for (Observer* observer : observers_) {
    for (const Event& event : check.events) observer->on_event(event);
    observer->on_sample(sample);
  }
}

void EventDispatcher::dispatch_recovery(std::string text) {
  const Event event{Event::Kind::kRecovery, std::max<Round>(reported_, 0), std::move(text), {}};
  for (Observer* observer : observers_) observer->on_event(event);
}

}  // namespace nashnet
