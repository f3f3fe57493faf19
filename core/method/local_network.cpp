#include "core/method/local_network.hpp"

namespace nashnet {

LocalNetwork::LocalNetwork(const Scenario& scenario, const Costs& costs, Round round)
    : said_(costs.size()), heard_(costs.size()), round_(round) {
  players_.reserve(costs.size());
  for (PlayerIndex index = 0; index < costs.size(); ++index) {
    players_.emplace_back(share_of(scenario, index), costs[index]);
  }
}

void LocalNetwork::apply(PlayerIndex player, const Directive& directive) {
  players_[player].apply(directive);
  if (!directive.new_graph) return;
  heard_[player].clear();
  for (const Neighbour& neighbour : directive.in_neighbours) {
    heard_[player].push_back(&said_[neighbour.sender]);
  }
}

void LocalNetwork::play_until(Round round) {
  for (; round_ < round; ++round_) {
    for (PlayerIndex index = 0; index < players_.size(); ++index) {
      players_[index].speak(said_[index]);
    }
    for (PlayerIndex index = 0; index < players_.size(); ++index) {
      for (const Message* message : heard_[index]) traffic_.count(*message);
      players_[index].step(round_, heard_[index]);
    }
  }
}

std::vector<Standing> LocalNetwork::standings() const {
  std::vector<Standing> all;
  all.reserve(players_.size());
  for (const Player& each : players_) all.push_back(each.standing());
  return all;
}

}  // namespace nashnet
