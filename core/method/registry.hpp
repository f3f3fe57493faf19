#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/game/local_problem.hpp"
#include "core/method/method.hpp"

namespace nashnet {

class Controller;

/// A key under `method` in a scenario.
struct OptionSpec {
  std::string key;
  std::vector<std::string> words;  ///< That it takes; the first is the default.
  bool takes_number = false;       ///< A positive one.
  bool takes_anything = false;     ///< Any number or text, or a list, which becomes JSON text.

  [[nodiscard]] std::string default_word() const { return words.empty() ? "auto" : words.front(); }
};

/// A method as scenarios name it: all that the runtime knows of it.
class MethodKind {
 public:
  MethodKind() = default;
  MethodKind(const MethodKind&) = delete;
  MethodKind& operator=(const MethodKind&) = delete;
  virtual ~MethodKind() = default;

  [[nodiscard]] virtual std::string name() const = 0;
  /// `problem` outlives the method.
  [[nodiscard]] virtual std::unique_ptr<Method> make(const PlayerConfig& config,
                                                     LocalProblem& problem) const = 0;

  [[nodiscard]] virtual std::vector<OptionSpec> options() const { return {}; }
  /// Whether keys beyond `options` are its own too, and take anything.
  [[nodiscard]] virtual bool takes_any_option() const { return false; }
  /// Of the code of a method that is not built in. Agents must hold the same.
  [[nodiscard]] virtual std::string checksum() const { return {}; }
  /// Those of `Iterate::series` that get a column in trace.csv and a plot in the report.
  [[nodiscard]] virtual std::vector<std::string> traced_series() const { return {}; }

  /// Whether it plays `Game::aggregative`, which is then compiled. Other games are refused.
  [[nodiscard]] virtual bool reads_only_sums() const { return false; }
  /// Why it cannot play, in words that follow its name. By default: shared constraints, and own
  /// constraints or kinks that tie a player to others, on which simultaneous steps overshoot.
  [[nodiscard]] virtual std::optional<std::string> reject_game(const Game& game) const;
  [[nodiscard]] virtual std::optional<std::string> reject_graph(const Digraph& graph) const;

  /// False if `step` makes sense of messages of any age, at any pace, and a player that has lost
  /// its state recovers from them. The method may then run with `runtime.clock: free`.
  [[nodiscard]] virtual bool needs_lockstep() const { return true; }
  /// Whether a scenario with no `method` should get it, rather than a later one that accepts the
  /// game too. By default, not for own constraints or kinks.
  [[nodiscard]] virtual bool is_good_default(const Game& game) const;

  /// What `player` is told. By default that leaves out the others' bounds.
  [[nodiscard]] virtual PlayerConfig config(const Scenario& scenario, PlayerIndex player) const;
  /// Both arguments outlive the controller. The default one tunes nothing.
  [[nodiscard]] virtual std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                                    const Costs& costs) const;
};

using MethodKindPtr = std::shared_ptr<const MethodKind>;

/// Adds a method, or replaces one that was added under its name. Runs under way keep theirs.
/// Throws InputError for the name of a built-in method.
void register_method(MethodKindPtr kind);
/// Removes one that was added, if there is one. No run may be using it.
void unregister_method(std::string_view name);
/// The built-in ones first. A scenario that names none gets the first that accepts it.
std::vector<MethodKindPtr> method_kinds();
/// Throws InputError for an unknown name.
MethodKindPtr method_kind(std::string_view name);
bool is_built_in_method(std::string_view name);

/// Why `kind` cannot play this game on one of its graphs.
std::optional<std::string> rejection(const MethodKind& kind, const Scenario& scenario);

}  // namespace nashnet
