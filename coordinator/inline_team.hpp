#pragma once

#include <deque>

#include "coordinator/team.hpp"
#include "core/method/local_network.hpp"

namespace nashnet {

/// The inline engine: each `poll` plays one leg, here and now.
class InlineTeam final : public Team {
 public:
  /// `scenario` outlives the team.
  InlineTeam(const Scenario& scenario, Costs costs)
      : scenario_(scenario), costs_(std::move(costs)) {}

  void restore(Orders orders, const Snapshot& snapshot) override;
  void turn(Orders orders) override;
  void grant(std::span<const Leg> legs) override;
  std::optional<News> poll() override;

  [[nodiscard]] Round round() const { return network_ ? network_->round() : 0; }

 private:
  const Scenario& scenario_;
  Costs costs_;
  std::optional<LocalNetwork> network_;
  std::deque<Leg> legs_;
};

}  // namespace nashnet
