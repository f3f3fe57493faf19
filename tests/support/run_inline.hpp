#pragma once

#include "coordinator/supervisor.hpp"
#include "core/method/local_network.hpp"
#include "tests/support/gains.hpp"

namespace nashnet {

struct InlineRun {
  Verdict verdict;
  Residuals residuals;
  NamedValues settings;
  Traffic traffic;
  std::vector<Iterate> iterates;
  std::vector<Event> events;
  std::vector<std::string> warnings;
};

/// The shortest engine there is: no windows, checkpoints or files.
inline InlineRun run_inline(const Scenario& scenario, const Costs& costs) {
  Supervisor supervisor(scenario, costs);
  LocalNetwork network(scenario, costs);
  InlineRun run;
  std::optional<Change> change = Change{.new_graph = true};
  while (true) {
    for (PlayerIndex player = 0; change && player < costs.size(); ++player) {
      network.apply(player, supervisor.setup(player, *change));
    }
    network.play_until(supervisor.next_check_after(supervisor.checked()));
    run.iterates = network.iterates();
    const Check check = supervisor.check(run.iterates);
    run.events.insert(run.events.end(), check.events.begin(), check.events.end());
    run.warnings.insert(run.warnings.end(), check.warnings.begin(), check.warnings.end());
    change = check.change;
    if (!check.verdict) continue;
    run.verdict = *check.verdict;
    run.residuals = check.residuals;
    run.settings = supervisor.settings();
    run.traffic = network.traffic();
    return run;
  }
}

}  // namespace nashnet
