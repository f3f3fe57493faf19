#include "core/method/faulty_link.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {
namespace {

/// The SplitMix64 finaliser: neighbouring inputs give unrelated outputs.
std::uint64_t scramble(std::uint64_t seed, std::uint64_t salt) {
  std::uint64_t bits = seed + 0x9e3779b97f4a7c15U * (salt + 1);
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

double uniform(std::uint64_t draw) { return static_cast<double>(draw >> 11U) * 0x1p-53; }

}  // namespace

bool is_active(const NetworkOptions& options, PlayerIndex player, Round round) {
  if (!options.activity) return true;
  const Vector& chances = *options.activity;
  // These are the draws of the arrow from the player to itself, which no graph has.
  const std::uint64_t seed = scramble(scramble(options.seed, player), player);
  return uniform(scramble(seed, static_cast<std::uint64_t>(round))) <
         chances[chances.size() == 1 ? 0 : player];
}

FaultyLink::FaultyLink(const NetworkOptions& options, PlayerIndex sender, PlayerIndex listener)
    : options_(options),
      sender_(sender),
      arrow_seed_(scramble(scramble(options.seed, sender), listener)) {}

std::optional<Round> FaultyLink::lateness(Round round) const {
  const std::uint64_t draw = scramble(arrow_seed_, static_cast<std::uint64_t>(round));
  if (uniform(draw) < options_.loss || is_sender_silent(round)) return std::nullopt;
  return static_cast<Round>(scramble(draw, 0) % static_cast<std::uint64_t>(options_.delay + 1));
}

const MessageView* FaultyLink::carry(Round round, MessageView sent) {
  if (const std::optional<Round> late = lateness(round)) {
    if (count_ == held_.size()) held_.emplace_back();
    HeldMessage& slot = held_[count_++];
    slot.sent = round;
    slot.due = round + *late;
    slot.message.assign(sent);
  }
  return deliver(round);
}

const MessageView* FaultyLink::deliver(Round round) {
  for (std::size_t latest = count_; latest-- > 0;) {
    if (held_[latest].due > round) continue;
    // Whatever was sent before it is now out of date, arrived or not.
    std::rotate(held_.data(), held_.data() + latest, held_.data() + count_);
    count_ -= latest;
    delivered_ = held_.front().message.view();
    return &delivered_;
  }
  return nullptr;
}

std::vector<HeldMessage> FaultyLink::save() const { return {held_.data(), held_.data() + count_}; }

void FaultyLink::load(std::vector<HeldMessage> held) {
  held_ = std::move(held);
  count_ = held_.size();
}

}  // namespace nashnet
