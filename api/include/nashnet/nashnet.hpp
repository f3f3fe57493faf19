#pragma once

// The public API of nashnet; docs/library.md is its manual.
//
// Bad input throws std::invalid_argument, and a failure of the network std::runtime_error. What a
// Gradient throws is passed on. Nothing is printed, and no file is written.

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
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

/// A game, its graph and its settings. They are read and checked by `run`.
class Scenario {
 public:
  static Scenario load(const std::filesystem::path& file);
  /// The players are the ends of `arrows`. They get their costs by `with` or `with_gradient`.
  static Scenario build(const std::vector<Arrow>& arrows);

  /// A copy in which a dotted key of the scenario file has this YAML value, as with `--set`.
  [[nodiscard]] Scenario with(const std::string& key, const std::string& value) const;
  /// A copy in which a function takes the place of this player's formula.
  [[nodiscard]] Scenario with_gradient(const std::string& player, Gradient gradient) const;

  /// Plays every player on the calling thread, with the same bits as `nashnet run`.
  [[nodiscard]] Summary run() const;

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
