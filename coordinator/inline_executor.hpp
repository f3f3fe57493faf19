#pragma once

#include <deque>

#include "coordinator/executor.hpp"
#include "core/method/local_network.hpp"

namespace nashnet {

/// The inline engine: each `poll` plays one batch on the calling thread.
class InlineExecutor final : public Executor {
 public:
  /// `scenario` outlives the executor.
  InlineExecutor(const Scenario& scenario, Costs costs)
      : scenario_(scenario), costs_(std::move(costs)) {}

  void restore(Reconfiguration reconfiguration, const Snapshot& snapshot) override;
  void reconfigure(Reconfiguration reconfiguration) override;
  void grant(std::span<const RoundBatch> batches) override;
  std::optional<ExecutorEvent> poll() override;

  [[nodiscard]] Round round() const { return network_ ? network_->round() : 0; }

 private:
  const Scenario& scenario_;
  Costs costs_;
  std::optional<LocalNetwork> network_;
  std::deque<RoundBatch> batches_;
};

}  // namespace nashnet
