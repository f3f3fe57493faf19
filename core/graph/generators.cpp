#include "core/graph/generators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "core/error.hpp"

namespace nashnet {
namespace {

/// A graph being drawn. Self-loops and repeats may be drawn freely; they do not count.
class Sketch {
 public:
  Sketch(std::size_t nodes, std::uint64_t seed) : nodes_(nodes), random_(seed) {}

  [[nodiscard]] std::size_t size() const { return nodes_; }
  /// Not std::uniform_int_distribution, whose values differ between standard libraries.
  std::size_t random_below(std::size_t end) { return random_() % end; }

  void draw(PlayerIndex sender, PlayerIndex listener) {
    if (sender != listener) pairs_.emplace_back(sender, listener);
    if (pairs_.size() > kMaxArrows) {
      throw InputError(fmt::format(
          "this graph would have over {} arrows, the limit; ask for fewer nodes or a sparser kind",
          kMaxArrows));
    }
  }

  Digraph finish() && {
    std::sort(pairs_.begin(), pairs_.end());
    pairs_.erase(std::unique(pairs_.begin(), pairs_.end()), pairs_.end());
    std::vector<Arrow> arrows;
    for (const auto& [sender, listener] : pairs_) arrows.push_back({sender, listener});
    std::vector<std::string> names;
    for (PlayerIndex player = 0; player < nodes_; ++player) {
      names.push_back(std::to_string(player + 1));
    }
    return {std::move(names), std::move(arrows)};
  }

 private:
  std::size_t nodes_;
  std::mt19937_64 random_;
  std::vector<std::pair<PlayerIndex, PlayerIndex>> pairs_;
};

void draw_hops(Sketch& sketch, std::size_t hop) {
  for (PlayerIndex player = 0; player < sketch.size(); ++player) {
    sketch.draw(player, (player + hop) % sketch.size());
  }
}

void draw_ring(Sketch& sketch) { draw_hops(sketch, 1); }

void draw_complete(Sketch& sketch) {
  for (std::size_t hop = 1; hop < sketch.size(); ++hop) draw_hops(sketch, hop);
}

void draw_exponential(Sketch& sketch) {
  for (std::size_t hop = 1; hop < sketch.size(); hop *= 2) draw_hops(sketch, hop);
}

void draw_grid(Sketch& sketch) {
  const auto width = static_cast<std::size_t>(std::ceil(std::sqrt(sketch.size())));
  const auto join = [&](PlayerIndex one, PlayerIndex other) {
    sketch.draw(one, other);
    sketch.draw(other, one);
  };
  for (PlayerIndex player = 1; player < sketch.size(); ++player) {
    if (player % width != 0) join(player - 1, player);
    if (player >= width) join(player - width, player);
  }
}

/// A cycle through everyone in random order, and four more draws of a listener for each.
void draw_random(Sketch& sketch) {
  constexpr int kExtraListeners = 4;
  // Sattolo's shuffle, which yields a single cycle.
  std::vector<PlayerIndex> next(sketch.size());
  std::iota(next.begin(), next.end(), 0);
  for (PlayerIndex last = sketch.size() - 1; last > 0; --last) {
    std::swap(next[last], next[sketch.random_below(last)]);
  }
  for (PlayerIndex player = 0; player < sketch.size(); ++player) {
    sketch.draw(player, next[player]);
    for (int extra = 0; extra < kExtraListeners; ++extra) {
      sketch.draw(player, sketch.random_below(sketch.size()));
    }
  }
}

/// A ring with chords into the last player: from the first, and from about a third of the rest.
void draw_unbalanced(Sketch& sketch) {
  draw_ring(sketch);
  for (PlayerIndex player = 0; player < sketch.size(); ++player) {
    if (player == 0 || sketch.random_below(3) == 0) sketch.draw(player, sketch.size() - 1);
  }
}

struct Kind {
  std::string_view name;
  void (*draw)(Sketch&);
};

constexpr std::array<Kind, 6> kKinds{{{"ring", draw_ring},
                                      {"complete", draw_complete},
                                      {"exponential", draw_exponential},
                                      {"grid", draw_grid},
                                      {"random", draw_random},
                                      {"unbalanced", draw_unbalanced}}};

}  // namespace

Digraph make_graph(std::string_view kind, std::size_t nodes, std::uint64_t seed) {
  if (nodes < 1 || nodes > kMaxNodes) {
    throw InputError(fmt::format("--nodes must be from 1 to {}, not {}", kMaxNodes, nodes));
  }
  std::string known;
  for (const auto& [name, draw] : kKinds) {
    if (name == kind) {
      Sketch sketch(nodes, seed);
      draw(sketch);
      return std::move(sketch).finish();
    }
    known += fmt::format("{}{}", known.empty() ? "" : ", ", name);
  }
  throw InputError(fmt::format("'{}' is no kind of graph; choose one of {}", kind, known));
}

}  // namespace nashnet
