#include "coordinator/remote/diagnostics.hpp"

#include <fmt/core.h>

namespace nashnet {

std::string describe_missing(const Scenario& scenario, const AgentRegistry& registry) {
  constexpr std::size_t kMaxNamed = 6;
  const std::vector<PlayerIndex> missing = registry.missing();
  std::string names;
  for (std::size_t k = 0; k < missing.size() && k < kMaxNamed; ++k) {
    names += fmt::format("{}player {}{}", k == 0 ? "" : ", ", scenario.graph.names()[missing[k]],
                         scenario.game.costs[missing[k]].program ? "" : ", which is private");
  }
  return fmt::format("{} of {} agents {} missing ({}{})", missing.size(), registry.size(),
                     missing.size() == 1 ? "is" : "are", names,
                     missing.size() > kMaxNamed ? ", ..." : "");
}

std::string how_to_add_agents(const Scenario& scenario) {
  return fmt::format(
      "start one `nashnet agent --coordinator ADDRESS` for each, or set PLAYERS={} for "
      "docker-compose; --wait gives them longer",
      scenario.graph.size());
}

std::string describe_blocked_link(const Scenario& scenario, const AgentRegistry& registry) {
  // Whoever is furthest behind waits for a state that has been sent.
  std::optional<PlayerIndex> last;
  for (PlayerIndex player = 0; player < registry.size(); ++player) {
    const wire::Presence& presence = registry.agent_of(player)->presence;
    if (!presence.has_awaited() || presence.awaited() >= registry.size()) continue;
    if (!last || presence.round() < registry.agent_of(*last)->presence.round()) last = player;
  }
  if (!last) return "a message between the coordinator and an agent was lost";
  const wire::Presence& presence = registry.agent_of(*last)->presence;
  const std::vector<std::string>& names = scenario.graph.names();
  return fmt::format("nothing from player {} reaches player {} at {}", names[presence.awaited()],
                     names[*last], presence.contact().endpoint());
}

}  // namespace nashnet
