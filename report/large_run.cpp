#include "report/large_run.hpp"

#include <algorithm>
#include <cmath>

#include "core/game/limits.hpp"

namespace nashnet {

bool is_large_run(std::size_t players, std::size_t coordinates) {
  return players > kMaxPlayers || coordinates > kMaxCoordinates;
}

std::vector<PlayerIndex> traced_players(const Layout& layout) {
  constexpr std::size_t kSampled = 100;
  const std::size_t all = layout.players();
  const std::size_t count = is_large_run(all, layout.dimension()) ? std::min(all, kSampled) : all;
  std::vector<PlayerIndex> players;
  for (std::size_t k = 0; k < count; ++k) {
    players.push_back(k * (all - 1) / std::max<std::size_t>(count - 1, 1));
  }
  return players;
}

double Distribution::quantile(double fraction) const {
  return values[static_cast<std::size_t>(fraction * static_cast<double>(values.size() - 1))];
}

std::vector<std::size_t> Distribution::histogram(std::size_t bins) const {
  std::vector<std::size_t> counts(bins);
  const double range = values.back() - values.front();
  for (const double value : values) {
    const double place = std::isnormal(range) ? (value - values.front()) / range : 0;
    ++counts[std::min(bins - 1, static_cast<std::size_t>(place * static_cast<double>(bins)))];
  }
  return counts;
}

std::vector<Distribution> distributions(const Summary& summary) {
  std::vector<Distribution> all{{"decision", {}}, {"cost", {}}, {"gain by deviating", {}}};
  for (const PlayerResult& player : summary.players) {
    all[0].values.insert(all[0].values.end(), player.decision.begin(), player.decision.end());
    all[1].values.push_back(player.cost);
    all[2].values.push_back(player.deviation_gain);
  }
  if (!is_large_run(summary.players.size(), all[0].values.size())) return {};
  for (Distribution& each : all) {
    std::erase_if(each.values, [](double value) { return !std::isfinite(value); });
    std::ranges::sort(each.values);
  }
  std::erase_if(all, [](const Distribution& each) { return each.values.empty(); });
  return all;
}

Vector total_profile(const Summary& summary) {
  Vector total;
  for (const PlayerResult& player : summary.players) {
    total.resize(std::max(total.size(), player.decision.size()));
    for (std::size_t k = 0; k < player.decision.size(); ++k) total[k] += player.decision[k];
  }
  return total;
}

}  // namespace nashnet
