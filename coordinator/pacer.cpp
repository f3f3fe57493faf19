#include "coordinator/pacer.hpp"

#include <algorithm>

namespace nashnet {
namespace {

constexpr Round kFirstWindow = 16;
constexpr Round kWidestWindow = 1024;
/// An automatic window lasts this long or up to three times that: long enough that reports cost
/// little, and short enough that Ctrl-C and injections are prompt.
constexpr Seconds kWindowTime{0.15};
/// A paced run moves in steps of this long, and makes up for no more delay than two of them.
constexpr Seconds kPaceStep{0.05};
/// The lead is this many times the rounds of the last round trip, so it grows by that factor in
/// each until the players set the rate.
constexpr Round kLeadFactor = 4;
/// A longer round trip is mostly time in queues, which a longer lead would add to.
constexpr Seconds kLongestRoundTrip{0.5};

}  // namespace

Pacer::Pacer(const RuntimeOptions& options)
    : is_automatic_(!options.sync_every),
      pace_(options.pace),
      window_(options.sync_every.value_or(kFirstWindow)) {}

Round Pacer::take(Round wanted, Round outstanding, Seconds now) {
  // The next window is granted while this one is played, so that nobody waits for it.
  const bool is_barrier = !is_automatic_ && window_ == 1;
  if (wanted <= 0 || outstanding > (is_barrier ? 0 : std::max(window_, lead()))) return 0;
  Round rounds = std::min(wanted, window_);
  if (!pace_) return rounds;

  const double step = std::clamp(*pace_ * kPaceStep.count(), 1.0, static_cast<double>(rounds));
  rounds = static_cast<Round>(step);
  if (!scheduled_until_) scheduled_until_ = now;
  const Seconds due = *scheduled_until_ + Seconds{static_cast<double>(rounds) / *pace_};
  if (now < due) return 0;
  scheduled_until_ = std::max(due, now - 2 * kPaceStep);
  return rounds;
}

Round Pacer::lead() const { return is_automatic_ ? kLeadFactor * recent_rounds_ : 0; }

void Pacer::observe(Round rounds, Seconds now, Seconds round_trip) {
  recent_.emplace_back(now, rounds);
  recent_rounds_ += rounds;
  while (!recent_.empty() &&
         now - recent_.front().first >= std::min(round_trip, kLongestRoundTrip)) {
    recent_rounds_ -= recent_.front().second;
    recent_.pop_front();
  }

  observed_ += rounds;
  if (!is_automatic_ || observed_ < window_) return;
  const Seconds took = now - observed_since_;
  if (took < kWindowTime) window_ = std::min(2 * window_, kWidestWindow);
  if (took > 3 * kWindowTime) window_ = std::max<Round>(window_ / 2, 1);
  observed_ = 0;
  observed_since_ = now;
}

}  // namespace nashnet
