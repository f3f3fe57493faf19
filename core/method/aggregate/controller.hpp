#pragma once

#include <map>

#include "core/method/aggregate/spanning_tree.hpp"
#include "core/method/controller.hpp"
#include "core/method/registry.hpp"

// What the coordinator does for `aggregate`.
namespace nashnet::aggregate {

/// The parameter that lists which of its in-neighbours' sums a player adds to its own.
inline constexpr const char* kChildren = "children";
/// The series that tells how far the response to the latest trial is from the player's decision.
inline constexpr const char* kTrialChange = "trial_change";

std::optional<std::string> reason_to_reject(const MethodKind& kind, const Game& game);
/// Its size does not depend on the number of players.
PlayerConfig local_config(const Scenario& scenario, PlayerIndex player);

/// Gives the players a spanning tree of each graph.
class TreeController final : public Controller {
 public:
  /// Throws InputError if a repeating schedule leaves no time for a pass.
  explicit TreeController(const Scenario& scenario);

  [[nodiscard]] NamedVectors parameters(const Digraph& graph, PlayerIndex player) const override;
  [[nodiscard]] Expectations expectations(const Digraph& graph,
                                          const Residuals& now) const override;
  [[nodiscard]] Round check_interval() const override;

 private:
  [[nodiscard]] const SpanningTree& tree_of(const Digraph& graph) const;
  [[nodiscard]] double pass_time(const Digraph& graph) const;

  mutable std::map<const Digraph*, SpanningTree> trees_;
};

}  // namespace nashnet::aggregate
