#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/game/game.hpp"
#include "core/graph/digraph.hpp"

namespace nashnet {

using OptionValue = std::variant<double, std::string>;

struct MethodOptions {
  std::string name = "consensus";
  std::map<std::string, OptionValue, std::less<>> options;  ///< Those that differ from the default.

  [[nodiscard]] std::optional<double> number(std::string_view key) const {
    return get<double>(key);
  }
  [[nodiscard]] std::optional<std::string> word(std::string_view key) const {
    return get<std::string>(key);
  }

 private:
  template <class Value>
  [[nodiscard]] std::optional<Value> get(std::string_view key) const {
    const auto found = options.find(key);
    if (found == options.end() || !std::holds_alternative<Value>(found->second))
      return std::nullopt;
    return std::get<Value>(found->second);
  }
};

struct StopOptions {
  double tolerance = 1e-9;
  Round max_rounds = 1'000'000;
  std::optional<Round> rounds;  ///< Exactly this many, converged or not.
};

enum class Engine : std::uint8_t { kProcesses, kInline };

/// Whether players step in lockstep, or each at its own pace.
enum class ClockMode : std::uint8_t { kRounds, kFree };

struct RuntimeOptions {
  Engine engine = Engine::kProcesses;
  ClockMode clock = ClockMode::kRounds;
  std::optional<Round> sync_every;  ///< Absent: automatic.
  std::optional<double> pace;       ///< At most this many rounds a second.
  Seconds timeout{10};
  std::optional<Seconds> round_timeout;  ///< For one player's computing in one round.
  int restarts = 3;
  std::optional<Round> checkpoint_every;  ///< Absent: automatic.
  std::optional<std::size_t> workers;     ///< Absent: a process for each player.
};

/// Simulated faults of links and players.
struct NetworkOptions {
  double loss = 0;
  Round delay = 0;
  std::uint64_t seed = 1;
  /// Each player's chance to act in a round, or one chance for all. Null if all always act.
  std::shared_ptr<const Vector> activity;

  [[nodiscard]] bool is_faulty() const { return loss > 0 || delay > 0 || activity; }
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
