// The paper's rule by forward Euler. A message's values are the estimate z, followed by the xi
// estimate unless that is the same as in the sender's last message.

#include <algorithm>

#include "core/archive.hpp"
#include "core/method/consensus/released_names.hpp"
#include "core/method/consensus/step_size_controller.hpp"
#include "core/method/consensus/xi_estimator.hpp"
#include "core/method/gradient_step.hpp"

namespace nashnet::consensus {
namespace {

/// The load, or share of its estimate that it gives up, of a player whose xi is still too large.
constexpr double kUnsettledLoad = 0.7;

class Consensus final : public Method {
 public:
  Consensus(const PlayerConfig& config, LocalProblem& problem)
      : balance_(Options(config.method).balance),
        links_are_faulty_(config.network.is_faulty()),
        own_size_(problem.own().size),
        start_(config.start),
        z_(config.start),
        gradient_step_(problem),
        estimator_(config.self, config.layout.players()) {}

  void apply(const PlayerSetup& setup) override {
    gains_ = Gains::from_parameters(setup.parameters);
    gradient_step_.configure(gains_.steps(own_size_), !gains_.is_exact_euler());
    if (setup.start_over) z_ = start_;
    if (setup.new_graph) {
      neighbours_ = setup.in_neighbours;
      estimator_.restart(neighbours_.size());
      sources_.reserve(neighbours_.size());
      in_degree_ = 0;
      for (const Neighbour& neighbour : neighbours_) in_degree_ += neighbour.weight;
    }
    estimator_.mark_changed();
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
    Iterate iterate{.estimate = z_, .series = {{released::kXiMovement, estimator_.movement()}}};
    if (balance_ != Balance::kNone) iterate.series[released::kXi] = xi();
    return iterate;
  }

  [[nodiscard]] MethodState save() const override {
    MethodState state{.own = z_};
    state.own.insert(state.own.end(), estimator_.xi().begin(), estimator_.xi().end());
    return state;
  }

  void load(const MethodState& state) override {
    Loader::require(state.own.size() == z_.size() + estimator_.xi().size());
    std::copy_n(state.own.begin(), z_.size(), z_.begin());
    estimator_.load(VectorView(state.own).subspan(z_.size()));
  }

 private:
  [[nodiscard]] bool estimates_xi() const { return balance_ == Balance::kEstimated; }

  [[nodiscard]] double xi() const {
    if (estimates_xi()) return estimator_.own();
    return balance_ == Balance::kExact ? gains_.exact_xi : 1;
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
  std::size_t own_size_;
  Vector start_;
  Vector z_;
  std::vector<Source> sources_;
  GradientStep gradient_step_;
  XiEstimator estimator_;
  Gains gains_;
  std::vector<Neighbour> neighbours_;
  double in_degree_ = 0;
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "consensus"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<Consensus>(config, problem);
  }
  [[nodiscard]] std::vector<OptionSpec> options() const override {
    return {alpha_option(), step_option(), balance_option()};
  }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& costs) const override {
    return std::make_unique<StepSizeController>(scenario, costs);
  }
};

}  // namespace
}  // namespace nashnet::consensus

namespace nashnet {

MethodKindPtr consensus_method() { return std::make_shared<consensus::Kind>(); }

}  // namespace nashnet
