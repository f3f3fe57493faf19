#pragma once

// The public API of nashnet; docs/library.md is its manual.
//
// Bad input throws std::invalid_argument, and a failure of the network std::runtime_error. What a
// Gradient or a callback throws is passed on. The library prints nothing, writes files only where
// it is told to, and leaves the program's signals, children, limits and globals alone.

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace nashnet::api {

/// Fills `own` with the derivative of a player's cost in its own coordinates. `x` holds everyone's
/// coordinates, in player order. Where the cost is undefined, give NaN.
using Gradient = std::function<void(std::span<const double> x, std::span<double> own)>;

/// `listener` hears `sender`.
struct Arrow {
  std::string sender;
  std::string listener;
  double weight = 1;
};

enum class Status : std::uint8_t {
  kConverged,  ///< An equilibrium was verified.
  kCompleted,  ///< The rounds of `stop.rounds` were played.
  kDiverged,
  kStalled,
  kMaxRounds,
  kFailed,
  kInterrupted,  ///< By `RunOptions::stop` or `should_stop`.
};

struct PlayerSummary {
  std::string name;
  std::vector<double> decision;
  std::optional<double> cost;  ///< Absent if only the gradient is known.
  std::optional<double> xi;    ///< Absent if the method has none.
};

struct Summary {
  Status status = Status::kFailed;
  std::string message;  ///< What was measured, against which threshold, and what would help.
  std::vector<std::string> warnings;
  std::int64_t rounds = 0;
  std::optional<double> alpha;
  std::optional<double> step;
  double residual = 0;
  double disagreement = 0;
  std::vector<double> multipliers;
  std::vector<PlayerSummary> players;  ///< In the natural order of their names.
  /// The estimated distance to an equilibrium, each coordinate in its own scale. Not finite if
  /// there is no estimate.
  double error_estimate = 0;
  std::vector<std::string> unchecked;  ///< What the verdict could not check.
};

enum class Engine : std::uint8_t {
  kInline,     ///< All players on the calling thread.
  kProcesses,  ///< A process for each formula, and a thread for each Gradient.
};

struct Progress {
  std::int64_t round = 0;
  double residual = 0;
  double disagreement = 0;
  std::span<const double> decisions;  ///< Everyone's, in player order; valid during the call.
};

/// The flags of `nashnet run` and `nashnet coordinator`. Callbacks are called on the calling
/// thread.
struct RunOptions {
  Engine engine = Engine::kInline;  ///< Replaces the scenario's `runtime.engine`.
  std::filesystem::path out;        ///< A new or empty folder for the run's files; empty for none.
  std::string monitor;              ///< [HOST:]PORT of the live page, which needs `out`.
  bool hold = false;                ///< Once converged, wait for `nashnet inject` until stopped.

  std::string listen;              ///< HOST:PORT at which to wait for agents, whatever the engine.
  std::filesystem::path key_file;  ///< From `nashnet keygen`; may be empty on loopback,
  bool insecure = false;           ///< or with this.
  std::optional<std::chrono::duration<double>> wait;  ///< For a missing agent.
  /// Empty: the `nashnet` that was installed with this library, or else the one in PATH.
  std::filesystem::path agent_executable;

  std::function<void(const Progress&)> on_progress;
  std::function<void(std::string_view message)> on_log;  ///< What `nashnet run` would log.
  /// Either one ends the run, after a checkpoint. Both are polled every 20 ms.
  std::stop_token stop;
  std::function<bool()> should_stop;
};

/// A game, its graph and its settings. They are read and checked by `run`.
class Scenario {
 public:
  static Scenario load(const std::filesystem::path& file);
  /// The players are the ends of `arrows`. They get their costs by `with` or `with_gradient`.
  static Scenario build(const std::vector<Arrow>& arrows);
  /// The run in `folder`, from its last checkpoint. It takes `with_gradient`, but not `with`.
  static Scenario resume(const std::filesystem::path& folder);

  /// A copy in which a dotted key of the scenario file has this YAML value, as with `--set`.
  [[nodiscard]] Scenario with(const std::string& key, const std::string& value) const;
  /// A copy in which a function takes the place of this player's formula.
  [[nodiscard]] Scenario with_gradient(const std::string& player, Gradient gradient) const;

  /// Plays every player on the calling thread, with the same bits as `nashnet run`.
  [[nodiscard]] Summary run() const;
  /// The same bits on either engine. The gradients of one run are never called at the same time.
  [[nodiscard]] Summary run(const RunOptions& options) const;

 private:
  struct Recipe;
  explicit Scenario(Recipe recipe);

  std::shared_ptr<const Recipe> recipe_;
};

struct JoinOptions {
  std::string coordinator;                 ///< HOST:PORT
  std::string player;                      ///< One that the coordinator's scenario marks private.
  std::filesystem::path key_file;          ///< From `nashnet keygen`; may be empty on loopback.
  std::string bind;                        ///< As for `nashnet agent`; empty to choose.
  std::string advertise;                   ///< Likewise.
  std::chrono::duration<double> wait{30};  ///< For the coordinator's first answer.
};

/// Plays one player for a coordinator, and returns when its run has ended. `gradient` is called on
/// the calling thread. The verdict is the coordinator's to tell.
void join(const JoinOptions& options, Gradient gradient);

}  // namespace nashnet::api

#pragma GCC visibility pop
