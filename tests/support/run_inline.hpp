#pragma once

#include "coordinator/supervisor.hpp"
#include "core/method/local_network.hpp"

namespace nashnet {

struct InlineRun {
  Verdict verdict;
  Measure measure;
  Gains gains;
  Traffic traffic;
  std::vector<Standing> standings;
  std::vector<Event> events;
  std::vector<std::string> warnings;
};

/// The shortest engine there is: no windows, checkpoints or files.
inline InlineRun run_inline(const Scenario& scenario, const Costs& costs) {
  Supervisor supervisor(scenario, costs);
  LocalNetwork network(scenario, costs);
  InlineRun run;
  std::optional<Turn> turn = Turn{.new_graph = true};
  while (true) {
    for (PlayerIndex player = 0; turn && player < costs.size(); ++player) {
      network.apply(player, supervisor.directive(player, *turn));
    }
    network.play_until(supervisor.next_look_after(supervisor.looked()));
    run.standings = network.standings();
    const Look look = supervisor.look(run.standings);
    run.events.insert(run.events.end(), look.events.begin(), look.events.end());
    run.warnings.insert(run.warnings.end(), look.warnings.begin(), look.warnings.end());
    turn = look.turn;
    if (!look.verdict) continue;
    run.verdict = *look.verdict;
    run.measure = look.measure;
    run.gains = supervisor.gains();
    run.traffic = network.traffic();
    return run;
  }
}

}  // namespace nashnet
