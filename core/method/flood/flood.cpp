// All players hold one trial point. Each reports its own gradient and curvature there, a broadcast
// brings everyone every report, and the solver takes them all to the same next point.
//
// If anyone has kinks or constraints of its own, which only it may know, it says so in the first
// pass. From then on each reports its own proximal step instead.

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "core/graph/structure.hpp"
#include "core/method/controller.hpp"
#include "core/method/flood/broadcast.hpp"
#include "core/method/flood/common_iteration.hpp"
#include "core/method/registry.hpp"
#include "core/numerics/scales.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

Layout layout_of_reports(const Layout& decisions) {
  std::vector<std::size_t> sizes;
  for (PlayerIndex player = 0; player < decisions.players(); ++player) {
    sizes.push_back(kReportWidth * decisions.block(player).size);
  }
  return Layout(sizes);
}

std::uint32_t digest_of(VectorView point) {
  std::uint64_t hash = 0;
  for (const double entry : point) {
    hash = (hash ^ std::bit_cast<std::uint64_t>(entry)) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32U;
  }
  return static_cast<std::uint32_t>(hash);
}

class Flood final : public Method {
 public:
  Flood(const PlayerConfig& config, LocalProblem& problem)
      : problem_(problem),
        cost_(problem.cost()),
        own_size_(config.layout.block(config.self).size),
        start_(config.start),
        common_(config),
        broadcast_(layout_of_reports(config.layout), config.self, config.network.is_faulty()) {
    start_over();
  }

  void apply(const PlayerSetup& setup) override {
    if (setup.start_over) start_over();
    broadcast_.repeat();
  }

  MessageView message() override { return broadcast_.message(); }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return broadcast_.is_well_formed(message);
  }

  void step(Received received) override {
    broadcast_.mark_sent();
    receive(received);
    if (!broadcast_.is_complete()) return;
    advance();
    // A neighbour that is already on the new pass will not say the same again.
    receive(received);
  }

  [[nodiscard]] Iterate iterate() const override {
    Iterate iterate = common_->iterate();
    if (const auto pass = broadcast_.disputed_pass()) {
      iterate.fault = fmt::format(
          "it and an in-neighbour disagree on the shared point in pass {}; flood needs the same "
          "arithmetic everywhere, so run one build of nashnet on every host, or use consensus",
          *pass);
    }
    return iterate;
  }

  [[nodiscard]] MethodState save() const override {
    Saver own;
    Saver common;
    common_->solver.save(common);
    broadcast_.save(own, common);
    common_->save_fallbacks(common);
    return {.own = own.finish(), .common = common.finish()};
  }

  void load(const MethodState& state) override {
    Loader own(state.own);
    Loader common(state.common);
    common_.load(state.common, [&](Solvers& solvers) {
      solvers.solver.load(common);
      broadcast_.load(own, common);
      solvers.load_fallbacks(common);
    });
    own.finish();
    common.finish();
  }

 private:
  void start_over() {
    common_.start_over();
    const bool needs_splitting =
        !problem_.has_only_bounds() || !are_linear(common_->solver.set().shared());
    broadcast_.begin_first_pass(
        digest(), needs_splitting ? Vector(kReportWidth * own_size_, kNeedsSplitting) : report());
  }

  void receive(Received received) {
    for (const MessageView* message : received) {
      if (message != nullptr) broadcast_.receive(*message);
    }
  }

  void advance() {
    common_.advance(broadcast_.reports());
    broadcast_.begin_next_pass(digest(), report());
  }

  [[nodiscard]] const Vector& trial() const { return common_->trial(); }
  [[nodiscard]] std::uint32_t digest() const {
    return digest_of(trial()) ^ digest_of(common_->newton.direction());
  }

  /// The gradient at the trial point, or its derivative along the direction that is asked for.
  Vector first_derivatives() {
    Vector own(own_size_);
    const Vector direction = common_->newton.direction();
    if (direction.empty()) {
      cost_.gradient(trial(), own);
      return own;
    }
    Vector jacobian(own_size_ * direction.size());
    cost_.jacobian(trial(), jacobian);
    // An infinite slope, as of a root on its bound, says nothing about a finite step.
    std::ranges::replace_if(
        jacobian, [](double slope) { return !std::isfinite(slope); }, 0);
    for (std::size_t k = 0; k < own_size_; ++k) {
      own[k] = dot(direction, VectorView(jacobian).subspan(k * direction.size()));
    }
    return own;
  }

  Vector report() {
    const Vector& x = trial();
    Vector report(kReportWidth * own_size_, kNotANumber);
    if (!cost_.is_reachable(start_, x)) return report;
    if (common_->splitting) return proximal_report(x);
    const Vector gradient = first_derivatives();
    if (!all_finite(gradient)) return report;
    Vector curvature(own_size_ * own_size_);
    cost_.hessian(x, curvature);
    for (std::size_t k = 0; k < own_size_; ++k) {
      report[kReportWidth * k] = gradient[k];
      report[kReportWidth * k + 1] = curvature[k * own_size_ + k];
    }
    return report;
  }

  Vector proximal_report(Vector x) {
    const Block own = problem_.own();
    const VectorView prices = own.of(common_->splitting->prices());
    Vector gradient(own.size);
    problem_.gradient(x, gradient);
    const double scale = std::ranges::max(coordinate_scales(start_, x));
    const Vector suggested = problem_.natural_steps(x, gradient, prices, scale, StepRule::kTogether,
                                                    common_->splitting->extents());
    const VectorView steps = common_->splitting->steps();
    add_scaled(gradient, 1, prices);
    if (!all_finite(gradient)) return Vector(kReportWidth * own.size, kNotANumber);
    const bool is_feasible =
        problem_.proximal_step(x, gradient, steps.empty() ? suggested : own.of(steps));
    Vector report;
    for (std::size_t k = 0; k < own.size; ++k)
      report.insert(report.end(), {x[own.offset + k], is_feasible ? suggested[k] : -suggested[k]});
    return report;
  }

  LocalProblem& problem_;
  Cost& cost_;
  std::size_t own_size_;
  Vector start_;
  CommonIteration common_;
  Broadcast broadcast_;
};

class FloodController final : public Controller {
 public:
  using Controller::Controller;

  [[nodiscard]] Expectations expectations(const Digraph& graph,
                                          const Residuals& now) const override {
    Expectations expected = Controller::expectations(graph, now);
    expected.may_blend_points = true;  // Players may be a pass apart.
    return expected;
  }
  /// The point moves once a pass, and a check costs more than a round: each player reports it all.
  [[nodiscard]] Round check_interval() const override {
    return static_cast<Round>(diameter(scenario().graph));
  }
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "flood"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<Flood>(config, problem);
  }
  [[nodiscard]] std::optional<std::string> reject_game(const Game& /*game*/) const override {
    return std::nullopt;
  }
  [[nodiscard]] bool is_good_default(const Game& /*game*/) const override { return true; }
  /// All players compute one point, so they know all bounds.
  [[nodiscard]] PlayerConfig config(const Scenario& scenario, PlayerIndex player) const override {
    PlayerConfig told = MethodKind::config(scenario, player);
    told.box = scenario.game.box;
    return told;
  }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& /*costs*/) const override {
    return std::make_unique<FloodController>(scenario);
  }
};

}  // namespace
}  // namespace nashnet::flood

namespace nashnet {

MethodKindPtr flood_method() { return std::make_shared<flood::Kind>(); }

}  // namespace nashnet
