// The paper's rule, with a gain that each player raises for as long as it disagrees with its
// in-neighbours. docs/methods.md has the equations.
//
// A message's values are those of consensus. Its tag is the number of returns to the start.

#include <algorithm>
#include <cmath>

#include "core/archive.hpp"
#include "core/method/consensus/estimates.hpp"
#include "core/method/consensus/released_names.hpp"
#include "core/method/controller.hpp"
#include "core/method/proximal_newton_step.hpp"
#include "core/method/registry.hpp"

namespace nashnet::adaptive {
namespace {

constexpr const char* kGain = "gain";

/// The share of its estimate that a player gives up to its in-neighbours in a round.
constexpr double kLoad = 0.75;
/// What the gain rises by in a round whose disagreement is the worst so far.
constexpr double kGainRate = 0.1;
constexpr double kLargestGain = 1e12;
/// Disagreement this small beside the estimate is rounding, which no gain removes.
constexpr double kNoise = 1e-13;
/// The tag is saved as a double.
constexpr std::uint64_t kMaxAttempt = std::uint64_t{1} << 52U;

class Adaptive final : public Method {
 public:
  Adaptive(const PlayerConfig& config, LocalProblem& problem)
      : own_(problem.own()),
        start_(config.start),
        newton_(problem),
        estimates_(config, /*estimates_xi=*/true),
        state_{.estimate = start_},
        metric_(own_.size) {}

  void apply(const PlayerSetup& setup) override {
    estimates_.apply(setup);
    mixing_weight_ = estimates_.neighbours().empty() ? 0 : kLoad / estimates_.in_degree();
  }

  MessageView message() override {
    std::ranges::copy(state_.estimate, estimates_.z().begin());
    sent_attempt_ = state_.attempt;
    return {estimates_.message(), {&sent_attempt_, 1}};
  }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return estimates_.is_well_formed(message.values) && message.tags.size() == 1 &&
           message.tags[0] < kMaxAttempt;
  }

  void step(Received received) override {
    gather(received);
    unmixed_ = state_.estimate;
    consensus::mix(unmixed_, sources_, mixing_weight_, state_.estimate);
    estimates_.receive(received);
    estimates_.advance(mixing_weight_);
    if (!move()) begin_attempt(state_.attempt + 1);
  }

  [[nodiscard]] Iterate iterate() const override {
    return {.estimate = state_.estimate,
            .series = {{kGain, state_.gain},
                       {released::kXi, estimates_.own_xi()},
                       {released::kXiMovement, estimates_.xi_movement()}}};
  }

  [[nodiscard]] MethodState save() const override {
    MethodState state{.own = {estimates_.xi().begin(), estimates_.xi().end()}};
    const Vector rest = save_fields(state_);
    state.own.insert(state.own.end(), rest.begin(), rest.end());
    return state;
  }

  void load(const MethodState& state) override {
    const std::size_t players = estimates_.xi().size();
    Loader::require(state.own.size() > players);
    estimates_.load_xi(VectorView(state.own).first(players));
    load_fields(VectorView(state.own).subspan(players), state_);
    Loader::require(state_.estimate.size() == start_.size());
  }

 private:
  struct State {
    Vector estimate;
    double gain = 1;
    double worst_disagreement = 0;
    std::uint64_t attempt = 0;

    template <class Archive>
    void fields(Archive& archive) {
      archive(estimate, gain, worst_disagreement, attempt);
    }
  };

  void begin_attempt(std::uint64_t attempt) {
    state_ = {
        .estimate = start_, .gain = std::min(2 * state_.gain, kLargestGain), .attempt = attempt};
  }

  void gather(Received received) {
    for (const MessageView* message : received) {
      if (message != nullptr && message->tags[0] > state_.attempt) begin_attempt(message->tags[0]);
    }
    sources_.clear();
    for (std::size_t j = 0; j < received.size(); ++j) {
      if (received[j] == nullptr || received[j]->tags[0] != state_.attempt) continue;
      sources_.push_back({estimates_.neighbours()[j].weight, received[j]->values.data()});
    }
  }

  /// In relation to the worst so far, so that it has no unit and cannot inflate the gain.
  double relative_disagreement() {
    add_scaled(unmixed_, -1, state_.estimate);
    const double disagreement = dot(unmixed_, unmixed_);
    if (!(disagreement > kNoise * kNoise * dot(state_.estimate, state_.estimate))) return 0;
    state_.worst_disagreement = std::max(state_.worst_disagreement, disagreement);
    return disagreement / state_.worst_disagreement;
  }

  /// False if mixing has taken the estimate out of the cost's domain, or the step overflows.
  bool move() {
    if (!newton_.evaluate(start_, state_.estimate)) return false;
    const double disagreement = relative_disagreement();
    const auto players = static_cast<double>(estimates_.xi().size());
    const double damping = 1 + state_.gain * players * estimates_.own_xi();
    std::ranges::transform(newton_.hessian().entries(), metric_.entries().begin(),
                           [&](double entry) { return damping * entry; });
    const auto returns = static_cast<int>(std::min<std::uint64_t>(state_.attempt, 40));
    const double taken =
        newton_.take(state_.estimate, newton_.gradient(), metric_, std::ldexp(1, returns));
    // A step that was cut short says little about the gain.
    state_.gain += kGainRate * taken * taken * disagreement;
    return all_finite(own_.of(state_.estimate));
  }

  Block own_;
  Vector start_;
  ProximalNewtonStep newton_;
  consensus::Estimates estimates_;
  State state_;
  std::uint64_t sent_attempt_ = 0;
  double mixing_weight_ = 0;

  // Of the current step.
  std::vector<consensus::Source> sources_;
  Vector unmixed_;
  SquareMatrix metric_;
};

/// Tunes nothing. It only tells the verdict to wait for the players' gains to rise.
class Watcher final : public Controller {
 public:
  using Controller::Controller;

  [[nodiscard]] Expectations expectations(const Digraph& graph,
                                          const Residuals& now) const override {
    // A gain that rises for ever must not put off the verdict for ever.
    const double gain = std::min(value_or(now.series, kGain, 1), 100.0);
    const double time_constant = gain * static_cast<double>(graph.size());
    return {.window = 100 * propagation_time(graph) + 10 * time_constant,
            .time_constant = time_constant,
            .overshoot = 1e30,
            .may_recover = true,
            .may_blend_points = true};
  }
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "adaptive"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<Adaptive>(config, problem);
  }
  [[nodiscard]] std::vector<std::string> traced_series() const override { return {kGain}; }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& /*costs*/) const override {
    return std::make_unique<Watcher>(scenario);
  }
};

}  // namespace
}  // namespace nashnet::adaptive

namespace nashnet {

MethodKindPtr adaptive_method() { return std::make_shared<adaptive::Kind>(); }

}  // namespace nashnet
