#pragma once

#include <map>
#include <memory>

#include "coordinator/executor.hpp"
#include "core/game/game.hpp"

namespace nashnet {

/// The costs of a scenario's formulas. A private player's is null.
Costs compile_costs(const Game& game);

/// The costs as the coordinator knows them, with a ReportedCost for each that it may not see.
class KnownCosts {
 public:
  KnownCosts(const Layout& layout, Costs costs);

  void update(const BatchResult& result);
  [[nodiscard]] const Costs& all() const { return costs_; }

 private:
  Costs costs_;
  std::map<PlayerIndex, std::shared_ptr<ReportedCost>> reported_costs_;
};

}  // namespace nashnet
