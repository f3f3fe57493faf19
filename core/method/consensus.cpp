// The paper's rule by forward Euler. A message's values are the estimate z, followed by the xi
// estimate unless that is the same as in the sender's last message.

#include <algorithm>
#include <cmath>

#include "core/method/descent.hpp"
#include "core/method/method.hpp"

namespace nashnet {
namespace {

/// pull += weight * (mine - theirs), entry by entry, so that vectorising it keeps its bits.
void add_pull(Vector& pull, double weight, const Vector& mine, const double* theirs) {
  for (std::size_t k = 0; k < pull.size(); ++k) pull[k] += weight * (mine[k] - theirs[k]);
}

/// Learns the player's entry of the Laplacian's left null vector by diffusing a unit vector.
class XiEstimator {
 public:
  XiEstimator(PlayerIndex self, std::size_t players) : self_(self), xi_(players), pull_(players) {}

  void restart(std::size_t in_neighbours) {
    std::fill(xi_.begin(), xi_.end(), 0.0);
    xi_[self_] = 1;
    heard_.assign(in_neighbours, {});
    wake();
  }

  /// Makes the next round send and step, whatever the last one did.
  void wake() { is_news_ = true; }

  void hear(std::size_t neighbour, VectorView xi) {
    heard_[neighbour].assign(xi.begin(), xi.end());
    has_heard_news_ = true;
  }

  void step(const std::vector<Neighbour>& neighbours, double size) {
    // The same inputs as last round would again change nothing.
    if (!is_news_ && !has_heard_news_) return;
    std::fill(pull_.begin(), pull_.end(), 0.0);
    for (std::size_t j = 0; j < neighbours.size(); ++j) {
      if (!heard_[j].empty()) add_pull(pull_, neighbours[j].weight, xi_, heard_[j].data());
    }
    for (std::size_t k = 0; k < xi_.size(); ++k) pull_[k] = xi_[k] - size * pull_[k];
    is_news_ = pull_ != xi_;
    has_heard_news_ = false;
    xi_.swap(pull_);
    previous_is_valid_ = true;
  }

  void load(VectorView xi) {
    xi_.assign(xi.begin(), xi.end());
    previous_is_valid_ = false;
  }

  [[nodiscard]] const Vector& xi() const { return xi_; }
  [[nodiscard]] double own() const { return xi_[self_]; }
  [[nodiscard]] bool is_news() const { return is_news_; }

  [[nodiscard]] double movement() const {
    double largest = 0;
    for (std::size_t k = 0; previous_is_valid_ && k < xi_.size(); ++k) {
      largest = std::max(largest, std::abs(xi_[k] - pull_[k]));
    }
    return largest;
  }

 private:
  PlayerIndex self_;
  Vector xi_;
  Vector pull_;  ///< Scratch during a step, and the previous xi after it.
  std::vector<Vector> heard_;
  bool is_news_ = true;
  bool has_heard_news_ = false;
  bool previous_is_valid_ = false;
};

class Consensus final : public Method {
 public:
  Consensus(const Share& share, Cost& cost)
      : balance_(share.balance),
        links_are_faulty_(share.network.is_faulty()),
        start_(share.start),
        z_(share.start),
        pull_(z_.size()),
        descent_(share, cost),
        estimator_(share.self, share.layout.players()) {}

  void apply(const Directive& directive) override {
    gains_ = directive.gains;
    exact_xi_ = directive.exact_xi;
    if (directive.start_over) z_ = start_;
    if (directive.new_graph) {
      neighbours_ = directive.in_neighbours;
      estimator_.restart(neighbours_.size());
      in_degree_ = 0;
      for (const Neighbour& neighbour : neighbours_) in_degree_ += neighbour.weight;
    }
    estimator_.wake();
  }

  void speak(Message& out) const override {
    out.values.assign(z_.begin(), z_.end());
    if (estimates_xi() && (estimator_.is_news() || links_are_faulty_)) {
      out.values.insert(out.values.end(), estimator_.xi().begin(), estimator_.xi().end());
    }
  }

  [[nodiscard]] bool is_well_formed(const Message& message) const override {
    return message.values.size() == z_.size() ||
           message.values.size() == z_.size() + estimator_.xi().size();
  }

  void step(std::span<const Message* const> heard) override {
    descent_.evaluate(z_);
    std::fill(pull_.begin(), pull_.end(), 0.0);
    for (std::size_t j = 0; j < heard.size(); ++j) {
      if (heard[j] == nullptr) continue;
      const VectorView values = heard[j]->values;
      add_pull(pull_, neighbours_[j].weight, z_, values.data());
      if (values.size() > z_.size()) estimator_.hear(j, values.subspan(z_.size()));
    }
    const double mixing = mixing_weight();
    for (std::size_t k = 0; k < z_.size(); ++k) z_[k] -= mixing * pull_[k];
    descent_.take(z_, gains_.step);
    if (estimates_xi()) estimator_.step(neighbours_, gains_.xi_step);
  }

  [[nodiscard]] Standing standing() const override {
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
    return weight * in_degree_ > gains_.mixing_cap ? gains_.mixing_cap / in_degree_ : weight;
  }

  Balance balance_;
  bool links_are_faulty_;
  Vector start_;
  Vector z_;
  Vector pull_;
  Descent descent_;
  XiEstimator estimator_;
  Gains gains_;
  double exact_xi_ = 0;
  std::vector<Neighbour> neighbours_;
  double in_degree_ = 0;
};

}  // namespace

std::unique_ptr<Method> make_consensus(const Share& share, Cost& cost) {
  return std::make_unique<Consensus>(share, cost);
}

}  // namespace nashnet
