#include "core/method/local_network.hpp"

#include "core/game/aggregative.hpp"

namespace nashnet {

LocalNetwork::LocalNetwork(const Scenario& scenario, const Costs& costs, Round round)
    : sent_(costs.size()), received_(costs.size()), round_(round) {
  const MethodKindPtr kind = method_kind(scenario.method.name);
  const auto cache = std::make_shared<std::any>();
  players_.reserve(costs.size());
  for (PlayerIndex index = 0; index < costs.size(); ++index) {
    PlayerConfig config = kind->config(scenario, index);
    config.cache = cache;
    const bool needs_local_cost = config.aggregative && scenario.game.is_written_out;
    players_.emplace_back(config,
                          needs_local_cost ? make_local_cost(scenario.game, index) : costs[index]);
  }
}

void LocalNetwork::apply(PlayerIndex player, const PlayerSetup& setup) {
  players_[player].apply(setup);
  if (!setup.new_graph) return;
  received_[player].clear();
  for (const Neighbour& neighbour : setup.in_neighbours) {
    received_[player].push_back(&sent_[neighbour.sender]);
  }
}

void LocalNetwork::play_until(Round round) {
  for (; round_ < round; ++round_) {
    for (PlayerIndex index = 0; index < players_.size(); ++index) {
      sent_[index] = players_[index].message();
    }
    for (PlayerIndex index = 0; index < players_.size(); ++index) {
      traffic_ += players_[index].step(round_, received_[index]);
    }
  }
}

std::vector<Iterate> LocalNetwork::iterates() const {
  std::vector<Iterate> all;
  all.reserve(players_.size());
  for (const Player& each : players_) all.push_back(each.iterate());
  return all;
}

}  // namespace nashnet
