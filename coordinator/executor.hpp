#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "coordinator/snapshot.hpp"
#include "core/game/cost_report.hpp"
#include "core/method/round_batch.hpp"

namespace nashnet {

/// What changes for all players between the same two rounds.
struct Reconfiguration {
  Round round = 0;
  const Digraph* graph = nullptr;   ///< Outlives the executor.
  std::vector<PlayerSetup> setups;  ///< One a player.
};

/// Every player has finished a batch.
struct BatchResult {
  RoundBatch batch;
  std::vector<Iterate> iterates;
  std::map<PlayerIndex, CostReport> private_costs;
  Snapshot snapshot;
  Traffic traffic;  ///< Since the last restore.
};

/// The executor cannot go on until it is restored.
struct Failure {
  std::string cause;
  bool is_restart = false;  ///< A player is being replaced.
};

using ExecutorEvent = std::variant<BatchResult, Failure>;

/// Plays the rounds of all players, in this process or in others. No call blocks.
class Executor {
 public:
  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  /// Takes every player to `snapshot`, or to the start if it is empty. Cancels all batches.
  virtual void restore(Reconfiguration reconfiguration, const Snapshot& snapshot) = 0;
  /// Follows the result at `reconfiguration.round`, which no batch has passed. Cancels all batches.
  virtual void reconfigure(Reconfiguration reconfiguration) = 0;
  /// Results come in the order in which their batches were granted.
  virtual void grant(std::span<const RoundBatch> batches) = 0;
  /// Throws RunError once the executor has failed for good.
  virtual std::optional<ExecutorEvent> poll() = 0;

  /// Whether every player is there.
  [[nodiscard]] virtual bool is_complete() const { return true; }
  /// The longest time that a message takes to a player and back.
  [[nodiscard]] virtual Seconds round_trip() const { return Seconds{0}; }
  /// A player is about to leave, and waits for a checkpoint.
  [[nodiscard]] virtual bool wants_checkpoint() const { return false; }
};

}  // namespace nashnet
