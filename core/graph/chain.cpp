#include "core/graph/chain.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace nashnet {
namespace {

// Counts, not seconds, so that the same graph always takes the same path to the same bits.
constexpr std::size_t kMaxWork = 300'000'000;
constexpr std::size_t kMaxFill = 1'500'000;
constexpr std::size_t kFringeCost = 9;

/// Removes states one at a time, always the one with the fewest paths through it.
class Eliminator {
 public:
  explicit Eliminator(const Chain& chain)
      : out_(chain), sources_(chain.size()), in_count_(chain.size()), removed_(chain.size()) {
    for (std::size_t state = 0; state < out_.size(); ++state) {
      for (const Rate& rate : out_[state]) note_rate(state, rate.to);
    }
    for (std::size_t state = 0; state < out_.size(); ++state) enqueue(state);
  }

  ReducedChain run(std::size_t max_cost) && {
    while (result_.steps.size() + 1 < out_.size() && work_ < kMaxWork && fill_ < kMaxFill) {
      const auto [queued_cost, state] = queue_.top();
      queue_.pop();
      if (removed_[state] || queued_cost != cost(state)) continue;
      if (queued_cost > max_cost) break;
      remove(state);
    }
    keep_the_rest();
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::size_t cost(std::size_t state) const {
    return in_count_[state] * out_[state].size();
  }
  void enqueue(std::size_t state) { queue_.emplace(cost(state), state); }
  void note_rate(std::size_t from, std::size_t to) {
    sources_[to].push_back(from);
    ++in_count_[to];
  }

  void remove(std::size_t state) {
    removed_[state] = true;
    ReducedChain::Step step{state, total_rate(out_[state]), std::move(out_[state]), {}};
    for (const std::size_t source : std::exchange(sources_[state], {})) {
      if (!removed_[source]) step.in.push_back({source, bypass(source, step)});
    }
    for (const Rate& rate : step.out) {
      --in_count_[rate.to];
      enqueue(rate.to);
    }
    for (const Rate& rate : step.in) enqueue(rate.to);
    result_.steps.push_back(std::move(step));
  }

  /// Shares the rate from `source` to the removed state among that state's targets; returns it.
  double bypass(std::size_t source, const ReducedChain::Step& step) {
    std::vector<Rate>& rates = out_[source];
    const auto into = std::partition_point(rates.begin(), rates.end(),
                                           [&](const Rate& rate) { return rate.to < step.state; });
    const double shared = into->value;
    rates.erase(into);

    merged_.clear();
    auto old = rates.begin();
    for (const Rate& onward : step.out) {
      if (onward.to == source) continue;
      while (old != rates.end() && old->to < onward.to) merged_.push_back(*old++);
      double value = std::max(shared * (onward.value / step.total), kSmallestRate);
      if (old != rates.end() && old->to == onward.to) {
        value += (old++)->value;
      } else {
        note_rate(source, onward.to);
        ++fill_;
      }
      merged_.push_back({onward.to, value});
    }
    merged_.insert(merged_.end(), old, rates.end());
    rates = merged_;
    work_ += rates.size();
    return shared;
  }

  void keep_the_rest() {
    std::vector<std::size_t> place(out_.size());
    for (std::size_t state = 0; state < out_.size(); ++state) {
      if (removed_[state]) continue;
      place[state] = result_.kept.size();
      result_.kept.push_back(state);
      result_.core.push_back(std::move(out_[state]));
    }
    for (std::vector<Rate>& rates : result_.core) {
      for (Rate& rate : rates) rate.to = place[rate.to];
    }
  }

  using Candidate = std::pair<std::size_t, std::size_t>;  // A cost, perhaps outdated, and a state.

  Chain out_;
  std::vector<std::vector<std::size_t>> sources_;  // Removed states stay listed.
  std::vector<std::size_t> in_count_;
  std::vector<bool> removed_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue_;
  std::vector<Rate> merged_;
  std::size_t work_ = 0;
  std::size_t fill_ = 0;
  ReducedChain result_;
};

}  // namespace

double total_rate(const std::vector<Rate>& rates) {
  double total = 0;
  for (const Rate& rate : rates) total += rate.value;
  return total;
}

void merge_rates(std::vector<Rate>& rates) {
  std::stable_sort(rates.begin(), rates.end(),
                   [](const Rate& a, const Rate& b) { return a.to < b.to; });
  std::vector<Rate> merged;
  for (const Rate& rate : rates) {
    if (merged.empty() || merged.back().to != rate.to) merged.push_back({rate.to, 0});
    merged.back().value += rate.value;
  }
  rates = std::move(merged);
}

ReducedChain reduce(const Chain& chain) {
  if (ReducedChain whole = Eliminator(chain).run(kMaxWork); whole.kept.size() == 1) return whole;
  return Eliminator(chain).run(kFringeCost);
}

Grouping group_by_strength(const Chain& chain) {
  const std::size_t single = chain.size();
  Grouping grouping{std::vector<std::size_t>(chain.size(), single)};
  std::vector<std::size_t>& group_of = grouping.group_of;
  // Going back is worth some strength: it closes a pair, which keeps the groups small.
  const auto appeal = [&](const Rate& rate) {
    if (group_of[rate.to] == grouping.groups) return 4 * rate.value;
    return group_of[rate.to] == single ? 2 * rate.value : rate.value;
  };
  const auto weaker = [&](const Rate& a, const Rate& b) { return appeal(a) < appeal(b); };
  for (std::size_t state = 0; state < chain.size(); ++state) {
    // Strongest neighbours may lead on to stronger ones; the whole trail makes one group.
    std::vector<std::size_t> trail;
    std::size_t next = state;
    while (group_of[next] == single) {
      trail.push_back(next);
      const auto strongest = std::max_element(chain[next].begin(), chain[next].end(), weaker);
      group_of[next] = grouping.groups;
      next = strongest->to;
    }
    if (group_of[next] == grouping.groups) ++grouping.groups;
    for (const std::size_t member : trail) group_of[member] = group_of[next];
  }
  return grouping;
}

Chain coarsen(const Chain& chain, const Grouping& grouping, VectorView mass) {
  Chain coarse(grouping.groups);
  for (std::size_t state = 0; state < chain.size(); ++state) {
    const std::size_t from = grouping.group_of[state];
    for (const Rate& rate : chain[state]) {
      const std::size_t to = grouping.group_of[rate.to];
      if (to == from) continue;
      coarse[from].push_back({to, std::max(mass[state] * rate.value, kSmallestRate)});
    }
  }
  for (std::vector<Rate>& rates : coarse) merge_rates(rates);
  return coarse;
}

}  // namespace nashnet
