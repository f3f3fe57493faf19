// A message's tags are a header and then the players whose reports follow in its values: first
// those of the sender's previous pass, then those of its current one. No news is an empty message.

#include "core/method/flood/broadcast.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace nashnet::flood {
namespace {

constexpr std::size_t kPassTag = 0;
constexpr std::size_t kDigestsTag = 1;  ///< The previous pass's in the upper half.
constexpr std::size_t kPreviousCountTag = 2;
constexpr std::size_t kHeaderTags = 3;

constexpr unsigned kDigestBits = 32;
constexpr std::uint32_t kLargestDigest = std::numeric_limits<std::uint32_t>::max();
constexpr std::uint64_t kLastPass = std::uint64_t{1} << 53U;

}  // namespace

Broadcast::Broadcast(Layout reports, PlayerIndex self, bool always_repeats)
    : layout_(std::move(reports)), self_(self), always_repeats_(always_repeats) {}

void Broadcast::clear(Pass& pass) const {
  pass.is_known.assign(layout_.players(), false);
  pass.order.clear();
  pass.order.reserve(layout_.players());
  pass.values.clear();
  pass.values.reserve(layout_.dimension());
  pass.sent = pass.values_sent = 0;
}

inline void Broadcast::learn(Pass& pass, PlayerIndex player, VectorView report) {
  if (pass.is_known[player]) return;
  pass.is_known[player] = true;
  pass.order.push_back(player);
  for (const double value : report) pass.values.push_back(value);
}

Vector Broadcast::by_player(const Pass& pass) const {
  Vector reports(layout_.dimension());
  auto value = pass.values.begin();
  for (const PlayerIndex player : pass.order) {
    const Block block = layout_.block(player);
    for (std::size_t k = block.offset; k < block.end(); ++k) reports[k] = *value++;
  }
  return reports;
}

void Broadcast::begin_first_pass(std::uint32_t digest, VectorView own_report) {
  number_ = disputed_ = 0;
  current_.digest = 0;
  clear(current_);
  begin_next_pass(digest, own_report);
}

void Broadcast::begin_next_pass(std::uint32_t digest, VectorView own_report) {
  ++number_;
  std::swap(previous_, current_);
  clear(current_);
  current_.digest = digest;
  learn(current_, self_, own_report);
}

void Broadcast::append_news(const Pass& pass) {
  const auto players = std::span(pass.order).subspan(pass.sent);
  const VectorView values = VectorView(pass.values).subspan(pass.values_sent);
  sent_.tags.insert(sent_.tags.end(), players.begin(), players.end());
  sent_.values.insert(sent_.values.end(), values.begin(), values.end());
}

MessageView Broadcast::message() {
  sent_.values.clear();
  sent_.tags.assign({number_, std::uint64_t{previous_.digest} << kDigestBits | current_.digest,
                     previous_.order.size() - previous_.sent});
  append_news(previous_);
  append_news(current_);
  return sent_.values.empty() ? MessageView() : sent_.view();
}

void Broadcast::mark_sent() {
  if (always_repeats_) return;
  for (Pass* pass : {&previous_, &current_}) {
    pass->sent = pass->order.size();
    pass->values_sent = pass->values.size();
  }
}

void Broadcast::repeat() {
  for (Pass* pass : {&previous_, &current_}) pass->sent = pass->values_sent = 0;
}

bool Broadcast::is_well_formed(MessageView message) const {
  if (message.tags.size() < kHeaderTags) return message.tags.empty() && message.values.empty();
  const auto players = message.tags.subspan(kHeaderTags);
  std::size_t values = 0;
  for (const std::uint64_t player : players) {
    if (player >= layout_.players()) return false;
    values += layout_.block(player).size;
  }
  return message.tags[kPreviousCountTag] <= players.size() && values == message.values.size();
}

void Broadcast::receive(MessageView message) {
  if (message.tags.empty()) return;
  const bool is_ahead = message.tags[kPassTag] == number_ + 1;
  if (!is_ahead && message.tags[kPassTag] != number_) return;
  if ((message.tags[kDigestsTag] >> (is_ahead ? kDigestBits : 0) & kLargestDigest) !=
      current_.digest) {
    if (disputed_ == 0) disputed_ = number_;
    return;
  }
  if (is_complete()) return;
  const auto players = message.tags.subspan(kHeaderTags);
  const std::size_t previous_count = message.tags[kPreviousCountTag];
  VectorView rest = message.values;
  for (std::size_t entry = 0; entry < players.size(); ++entry) {
    const std::size_t size = layout_.block(players[entry]).size;
    const bool is_of_previous_pass = entry < previous_count;
    if (is_of_previous_pass == is_ahead) learn(current_, players[entry], rest.first(size));
    rest = rest.subspan(size);
  }
}

std::optional<std::uint64_t> Broadcast::disputed_pass() const {
  return disputed_ == 0 ? std::nullopt : std::optional(disputed_);
}

void Broadcast::save(Saver& own, Saver& common) const {
  common.whole(number_, kLastPass);
  common.whole(previous_.digest, kLargestDigest);
  common.whole(current_.digest, kLargestDigest);
  common.numbers(by_player(previous_), layout_.dimension());
  own.whole(disputed_, kLastPass);
  own.length(current_.order, layout_.players());
  const Vector current = reports();
  for (const PlayerIndex player : current_.order) {
    const Block block = layout_.block(player);
    own.whole(player, layout_.players() - 1);
    own.numbers(block.of(current), block.size);
  }
}

void Broadcast::load(Loader& own, Loader& common) {
  clear(previous_);
  clear(current_);
  common.whole(number_, kLastPass);
  common.whole(previous_.digest, kLargestDigest);
  common.whole(current_.digest, kLargestDigest);
  Vector reports;
  common.numbers(reports, layout_.dimension());
  for (PlayerIndex player = 0; number_ > 1 && player < layout_.players(); ++player) {
    learn(previous_, player, layout_.block(player).of(reports));
  }
  own.whole(disputed_, kLastPass);
  std::vector<PlayerIndex> order;
  own.length(order, layout_.players());
  for (PlayerIndex& player : order) {
    own.whole(player, layout_.players() - 1);
    own.numbers(reports, layout_.block(player).size);
    learn(current_, player, reports);
  }
}

}  // namespace nashnet::flood
