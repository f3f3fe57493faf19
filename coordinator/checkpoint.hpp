#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "coordinator/snapshot.hpp"
#include "coordinator/supervisor.hpp"
#include "core/logger.hpp"

namespace nashnet {

/// A whole run between two rounds. The default one is the start.
struct Checkpoint {
  Round round = 0;
  SupervisorState supervisor;
  std::vector<Swap> injected;
  Snapshot players;
  Traffic traffic;
  Seconds elapsed{0};
  int restarts = 0;
};

/// The last two checkpoints in a run's folder.
class CheckpointStore {
 public:
  explicit CheckpointStore(const std::filesystem::path& folder);

  /// Throws RunError if the disk fails, and the earlier ones are then as they were.
  void save(const Checkpoint& checkpoint) const;
  /// The latest one that is whole; a damaged one is set aside with a warning.
  /// Throws InputError for one that a later release wrote.
  [[nodiscard]] std::optional<Checkpoint> load(Logger& log) const;

 private:
  std::filesystem::path latest_;
  std::filesystem::path previous_;
};

}  // namespace nashnet
