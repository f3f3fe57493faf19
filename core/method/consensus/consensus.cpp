// The paper's rule by forward Euler. A message's values are the estimate z, followed by the xi
// estimate unless that is the same as in the sender's last message.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/method/gradient_step.hpp"
#include "core/method/method.hpp"

namespace nashnet {
namespace {

/// The load, or share of its estimate that it gives up, of a player whose xi is still too large.
constexpr double kUnsettledLoad = 0.7;

/// One in-neighbour's values, and the weight of its arrow.
struct Source {
  double weight = 0;
  const double* values = nullptr;
};

/// Two entries in one register. Left to itself, the compiler vectorises across the sources.
using Pair = double __attribute__((vector_size(2 * sizeof(double))));

template <class Lanes>
Lanes lanes_at(const double* values, std::size_t index) {
  Lanes lanes;
  std::memcpy(&lanes, values + index * (sizeof(Lanes) / sizeof(double)), sizeof(Lanes));
  return lanes;
}

template <class Lanes, std::size_t... kIndex>
void mix_at(std::size_t at, double* own, std::span<const Source> sources, double size) {
  std::array mine{lanes_at<Lanes>(own + at, kIndex)...};
  decltype(mine) pull{};
  for (const auto& [weight, values] : sources) {
    ((pull[kIndex] += weight * (mine[kIndex] - lanes_at<Lanes>(values + at, kIndex))), ...);
  }
  ((mine[kIndex] -= size * pull[kIndex]), ...);
  std::memcpy(own + at, mine.data(), sizeof(mine));
}

/// own -= size * sum(weight * (own - theirs)). Each entry sums its sources in order, so the bits do
/// not depend on how many entries are taken at once.
void mix(Vector& own, std::span<const Source> sources, double size) {
  std::size_t at = 0;
  for (; at + 8 <= own.size(); at += 8) mix_at<Pair, 0, 1, 2, 3>(at, own.data(), sources, size);
  for (; at + 2 <= own.size(); at += 2) mix_at<Pair, 0>(at, own.data(), sources, size);
  if (at < own.size()) mix_at<double, 0>(at, own.data(), sources, size);
}

/// Learns the player's entry of the Laplacian's left null vector by diffusing a unit vector.
class XiEstimator {
 public:
  XiEstimator(PlayerIndex self, std::size_t players) : self_(self), xi_(players) {}

  void restart(std::size_t in_neighbours) {
    std::fill(xi_.begin(), xi_.end(), 0.0);
    xi_[self_] = 1;
    previous_ = xi_;
    received_.assign(in_neighbours, {});
    for (Vector& theirs : received_) theirs.reserve(xi_.size());
    sources_.reserve(in_neighbours);
  }

  /// Makes the next round send and step, whatever the last one did.
  void wake() { has_changed_ = true; }

  /// An empty `xi` stands for a neighbour from whom nothing has come.
  void receive(std::size_t neighbour, VectorView xi) {
    received_[neighbour].assign(xi.begin(), xi.end());
    has_received_update_ = true;
  }

  void step(const std::vector<Neighbour>& neighbours, double size) {
    // The same inputs as last round would again change nothing.
    if (!has_changed_ && !has_received_update_) return;
    sources_.clear();
    for (std::size_t j = 0; j < neighbours.size(); ++j) {
      if (!received_[j].empty()) sources_.push_back({neighbours[j].weight, received_[j].data()});
    }
    previous_ = xi_;
    mix(xi_, sources_, size);
    has_changed_ = xi_ != previous_;
    has_received_update_ = false;
  }

  void load(VectorView xi) {
    xi_.assign(xi.begin(), xi.end());
    previous_ = xi_;
    wake();
  }

  [[nodiscard]] const Vector& xi() const { return xi_; }
  [[nodiscard]] double own() const { return xi_[self_]; }
  [[nodiscard]] bool has_changed() const { return has_changed_; }

  /// Whether the in-neighbours put this player's entry about where it does itself.
  [[nodiscard]] bool is_confirmed() const {
    return std::ranges::all_of(received_, [&](const Vector& theirs) {
      return !theirs.empty() && std::abs(theirs[self_] - own()) <= own() / 20;
    });
  }

  [[nodiscard]] double movement() const {
    double largest = 0;
    for (std::size_t k = 0; has_changed_ && k < previous_.size(); ++k) {
      largest = std::max(largest, std::abs(xi_[k] - previous_[k]));
    }
    return largest;
  }

 private:
  PlayerIndex self_;
  Vector xi_;
  Vector previous_;
  std::vector<Vector> received_;
  std::vector<Source> sources_;
  bool has_changed_ = true;
  bool has_received_update_ = false;
};

class Consensus final : public Method {
 public:
  Consensus(const PlayerConfig& config, Cost& cost)
      : balance_(config.balance),
        links_are_faulty_(config.network.is_faulty()),
        start_(config.start),
        z_(config.start),
        gradient_step_(config, cost),
        estimator_(config.self, config.layout.players()) {}

  void apply(const PlayerSetup& setup) override {
    gains_ = setup.gains;
    gradient_step_.configure(gains_);
    exact_xi_ = setup.exact_xi;
    if (setup.start_over) z_ = start_;
    if (setup.new_graph) {
      neighbours_ = setup.in_neighbours;
      estimator_.restart(neighbours_.size());
      sources_.reserve(neighbours_.size());
      in_degree_ = 0;
      for (const Neighbour& neighbour : neighbours_) in_degree_ += neighbour.weight;
    }
    estimator_.wake();
  }

  void write_message(Message& out) const override {
    out.values.assign(z_.begin(), z_.end());
    if (estimates_xi() && (estimator_.has_changed() || links_are_faulty_)) {
      out.values.insert(out.values.end(), estimator_.xi().begin(), estimator_.xi().end());
    }
  }

  [[nodiscard]] bool is_well_formed(const Message& message) const override {
    return message.values.size() == z_.size() ||
           message.values.size() == z_.size() + estimator_.xi().size();
  }

  void step(std::span<const Message* const> received) override {
    gradient_step_.evaluate(z_);
    sources_.clear();
    for (std::size_t j = 0; j < received.size(); ++j) {
      if (received[j] == nullptr) {
        estimator_.receive(j, {});
        continue;
      }
      const VectorView values = received[j]->values;
      sources_.push_back({neighbours_[j].weight, values.data()});
      if (values.size() > z_.size()) estimator_.receive(j, values.subspan(z_.size()));
    }
    mix(z_, sources_, mixing_weight());
    gradient_step_.take(z_);
    if (estimates_xi()) estimator_.step(neighbours_, gains_.xi_step);
  }

  [[nodiscard]] Iterate iterate() const override {
    return {.estimate = z_,
            .xi = balance_ == Balance::kNone ? kNotANumber : xi(),
            .xi_movement = estimator_.movement()};
  }

  [[nodiscard]] MethodState save() const override {
    MethodState state{.own = z_};
    state.own.insert(state.own.end(), estimator_.xi().begin(), estimator_.xi().end());
    return state;
  }

  void load(const MethodState& state) override {
    require_state_size(state, z_.size() + estimator_.xi().size());
    std::copy_n(state.own.begin(), z_.size(), z_.begin());
    estimator_.load(VectorView(state.own).subspan(z_.size()));
  }

 private:
  [[nodiscard]] bool estimates_xi() const { return balance_ == Balance::kEstimated; }

  [[nodiscard]] double xi() const {
    if (estimates_xi()) return estimator_.own();
    return balance_ == Balance::kExact ? exact_xi_ : 1;
  }

  [[nodiscard]] double mixing_weight() const {
    const double weight = gains_.step * gains_.alpha * xi();
    if (gains_.is_exact_euler()) return weight;
    // A load above 1 is stable only for the few players who still have it once xi has settled.
    const double load = weight * in_degree_;
    const bool is_premature = load > 1 && estimates_xi() && !estimator_.is_confirmed();
    if (load <= gains_.mixing_cap && !is_premature) return weight;
    return std::min(gains_.mixing_cap, kUnsettledLoad) / in_degree_;
  }

  Balance balance_;
  bool links_are_faulty_;
  Vector start_;
  Vector z_;
  std::vector<Source> sources_;
  GradientStep gradient_step_;
  XiEstimator estimator_;
  Gains gains_;
  double exact_xi_ = 0;
  std::vector<Neighbour> neighbours_;
  double in_degree_ = 0;
};

}  // namespace

std::unique_ptr<Method> make_consensus(const PlayerConfig& config, Cost& cost) {
  return std::make_unique<Consensus>(config, cost);
}

}  // namespace nashnet
