// Three senders choose their rates over one link. Each values log(1 + rate), and pays for the load.
//
//   congestion              plays all three here, the first by a C++ function
//   congestion HOST:PORT    plays the first for a coordinator of this folder's scenario.yaml

#include <iostream>
#include <nashnet/nashnet.hpp>
#include <numeric>

namespace {

/// The derivative of x[0]*sum(x)/10 - 4*log(1 + x[0]).
void gradient_of_first(std::span<const double> x, std::span<double> own) {
  const double load = std::accumulate(x.begin(), x.end(), 0.0);
  own[0] = (load + x[0]) / 10 - 4 / (1 + x[0]);
}

int play_all() {
  const nashnet::api::Summary summary =
      nashnet::api::Scenario::build({{"a", "b"}, {"b", "c"}, {"c", "a"}})
          .with("game.cost", "x[i]*sum(x)/10 - i*log(1 + x[i])")
          .with("game.lower", "0")
          .with_gradient("a", gradient_of_first)
          .run();
  std::cout << summary.message << '\n';
  for (const auto& player : summary.players) {
    std::cout << player.name << ' ' << player.decision[0] << '\n';
  }
  return summary.status == nashnet::api::Status::kConverged ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) return play_all();
  nashnet::api::join({.coordinator = argv[1], .player = "a"}, gradient_of_first);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
