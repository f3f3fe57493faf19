// The paper's rule by forward Euler.

#include <algorithm>

#include "core/archive.hpp"
#include "core/method/consensus/estimates.hpp"
#include "core/method/consensus/released_names.hpp"
#include "core/method/consensus/step_size_controller.hpp"
#include "core/method/gradient_step.hpp"

namespace nashnet::consensus {
namespace {

/// The load, or share of its estimate that it gives up, of a player whose xi is still too large.
constexpr double kUnsettledLoad = 0.7;

class Consensus final : public Method {
 public:
  Consensus(const PlayerConfig& config, LocalProblem& problem)
      : balance_(Options(config.method).balance),
        own_size_(problem.own().size),
        start_(config.start),
        estimates_(config, estimates_xi()),
        gradient_step_(problem) {}

  void apply(const PlayerSetup& setup) override {
    gains_ = Gains::from_parameters(setup.parameters);
    gradient_step_.configure(gains_.steps(own_size_), !gains_.is_exact_euler());
    estimates_.apply(setup);
    if (setup.start_over) std::ranges::copy(start_, estimates_.z().begin());
    sources_.reserve(estimates_.neighbours().size());
  }

  MessageView message() override { return {.values = estimates_.message()}; }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return estimates_.is_well_formed(message.values);
  }

  void step(Received received) override {
    const VectorView z = estimates_.z();
    gradient_step_.evaluate(z);
    estimates_.receive(received);
    sources_.clear();
    for (std::size_t j = 0; j < received.size(); ++j) {
      if (received[j] == nullptr) continue;
      sources_.push_back({estimates_.neighbours()[j].weight, received[j]->values.data()});
    }
    const double weight = mixing_weight();
    estimates_.advance(gains_.xi_step);
    mix(z, sources_, weight, estimates_.z());
    gradient_step_.take(estimates_.z());
  }

  [[nodiscard]] Iterate iterate() const override {
    const VectorView z = estimates_.z();
    Iterate iterate{.estimate = {z.begin(), z.end()},
                    .series = {{released::kXiMovement, estimates_.xi_movement()}}};
    if (balance_ != Balance::kNone) iterate.series[released::kXi] = xi();
    return iterate;
  }

  [[nodiscard]] MethodState save() const override {
    return {.own = {estimates_.all().begin(), estimates_.all().end()}};
  }

  void load(const MethodState& state) override {
    Loader::require(state.own.size() == estimates_.all().size());
    std::copy_n(state.own.begin(), start_.size(), estimates_.z().begin());
    estimates_.load_xi(VectorView(state.own).subspan(start_.size()));
  }

 private:
  [[nodiscard]] bool estimates_xi() const { return balance_ == Balance::kEstimated; }

  [[nodiscard]] double xi() const {
    if (estimates_xi()) return estimates_.own_xi();
    return balance_ == Balance::kExact ? gains_.exact_xi : 1;
  }

  [[nodiscard]] double mixing_weight() const {
    const double weight = gains_.step * gains_.alpha * xi();
    if (gains_.is_exact_euler()) return weight;
    // A load above 1 is stable only for the few players who still have it once xi has settled.
    const double load = weight * estimates_.in_degree();
    const bool is_premature = load > 1 && estimates_xi() && !estimates_.is_xi_confirmed();
    if (load <= gains_.mixing_cap && !is_premature) return weight;
    return std::min(gains_.mixing_cap, kUnsettledLoad) / estimates_.in_degree();
  }

  Balance balance_;
  std::size_t own_size_;
  Vector start_;
  Estimates estimates_;
  std::vector<Source> sources_;
  GradientStep gradient_step_;
  Gains gains_;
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
