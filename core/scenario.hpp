#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/game/game.hpp"
#include "core/graph/digraph.hpp"

namespace nashnet {

/// What stands for xi_i in the mixing weight: the estimator, the true value, or 1.
enum class Balance : std::uint8_t { kEstimated, kExact, kNone };

struct MethodOptions {
  std::string name = "consensus";
  std::optional<double> alpha;  ///< Absent: automatic, or the theorem's.
  bool alpha_from_theorem = false;
  std::optional<double> step;  ///< Absent: automatic.
  Balance balance = Balance::kEstimated;
};

struct StopOptions {
  double tolerance = 1e-9;
  Round max_rounds = 1'000'000;
  std::optional<Round> rounds;  ///< Exactly this many, converged or not.
};

enum class Engine : std::uint8_t { kProcesses, kInline };

struct RuntimeOptions {
  Engine engine = Engine::kProcesses;
  std::optional<Round> sync_every;  ///< Absent: automatic.
  std::optional<double> pace;       ///< At most this many rounds a second.
  Seconds timeout{10};
  int restarts = 3;
  std::optional<Round> checkpoint_every;  ///< Absent: automatic.
};

/// Simulated link faults.
struct NetworkOptions {
  double loss = 0;
  Round delay = 0;
  std::uint64_t seed = 1;

  [[nodiscard]] bool is_faulty() const { return loss > 0 || delay > 0; }
};

/// From `round` on, the players talk over `graph`.
struct Swap {
  Round round = 0;
  Digraph graph;
};

struct SwapSchedule {
  std::vector<Swap> swaps;  ///< In rising order of round, all after round 0.
  /// If set, the schedule starts over from the first topology every so many rounds.
  std::optional<Round> repeat_every;
};

/// Everything that a run needs, checked and compiled.
struct Scenario {
  Digraph graph;
  SwapSchedule schedule;
  Game game;
  MethodOptions method;
  StopOptions stop;
  RuntimeOptions runtime;
  NetworkOptions network;
  std::string title;  ///< Free text, shown in the report and under its picture of the graph.
};

}  // namespace nashnet
