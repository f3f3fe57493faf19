#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/digraph.hpp"
#include "core/method/method.hpp"

namespace nashnet {

/// The state of a run at one round.
struct Sample {
  Round round = 0;
  double time = 0;  ///< The paper's t: the sum of the steps so far, or the round if there is none.
  Seconds elapsed{0};
  double scale = 1;
  double residual = kInfinity;
  double disagreement = kInfinity;
  double violation = 0;
  Vector decisions;    ///< The joint decision.
  Vector references;   ///< What the plants' outputs follow; empty in a game without dynamics.
  NamedValues series;  ///< The largest, over the players, of each of the method's own.
  std::vector<NamedValues> player_series;
  Traffic traffic;  ///< Between players, since round 0.
};

/// Something that happened to a run, for the log and for marks on the plots.
struct Event {
  enum class Kind : std::uint8_t { kTuning, kSwap, kRecovery, kHold };
  Kind kind = Kind::kTuning;
  Round round = 0;
  std::string text;
  std::optional<Digraph> graph;  ///< The new topology, for a swap.
};

/// The process behind one player.
struct AgentInfo {
  enum class State : std::uint8_t { kAwaited, kRunning, kLost };
  std::string name;
  State state = State::kAwaited;
  std::int64_t pid = 0;
  std::string host;
  Round round = 0;
  int restarts = 0;
};

enum class Status : std::uint8_t {
  kConverged,
  kCompleted,
  kDiverged,
  kStalled,
  kMaxRounds,
  kFailed,
  kInterrupted
};

/// As result.json spells it.
std::string_view to_string(Status status);
std::optional<Status> status_named(std::string_view name);

/// One of a player's own constraints that holds with equality, and at what price.
struct BindingConstraint {
  std::string text;
  double multiplier = 0;
};

struct PlayerResult {
  std::string name;
  Vector decision;
  double cost = kNotANumber;
  double deviation_gain = kNotANumber;  ///< What it could save by deviating alone.
  NamedValues series;                   ///< The method's own.
  Vector state;                         ///< Of its plant, if it has one.
  std::vector<BindingConstraint> binding;
};

/// How a run ended. It starts as a failure.
struct Summary {
  Status status = Status::kFailed;
  std::string message = "the run did not start";
  Round rounds = 0;
  Seconds elapsed{0};
  std::string method;
  NamedValues settings;  ///< The method's, as last used.
  double residual = kNotANumber;
  double disagreement = kNotANumber;
  double error_estimate = kNotANumber;  ///< The distance to an equilibrium, in the scales.
  std::vector<std::string> unchecked;   ///< What the verdict could not check.
  int restarts = 0;
  std::optional<Round> resumed_from;
  Vector multipliers;
  std::vector<PlayerResult> players;
  Traffic traffic;
  std::uint64_t dropped_messages = 0;  ///< Oversized, malformed, replayed or from strangers.
};

/// Watches a run and cannot change it. Samples come in rising order of round, each once, densely
/// at first and then up to a thousand rounds apart; the last one is the summary's.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  virtual void on_sample(const Sample& /*sample*/) {}
  virtual void on_event(const Event& /*event*/) {}
  virtual void on_warning(const std::string& /*warning*/) {}
  virtual void on_finish(const Summary& /*summary*/) {}
};

}  // namespace nashnet
