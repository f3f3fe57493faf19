// Players pass on the freshest decision that they know of every player, and take steps that shrink
// with the age of that news. docs/methods.md has the equations.
//
// A message's values are the estimate and then a scale for each coordinate. Its tags are a Lamport
// stamp for each player, the number of back-offs, and the number of returns to the start.

#include <algorithm>
#include <cmath>

#include "core/archive.hpp"
#include "core/method/controller.hpp"
#include "core/method/proximal_newton_step.hpp"
#include "core/method/registry.hpp"
#include "core/method/relay/coupling.hpp"
#include "core/method/relay/oscillation_detector.hpp"

namespace nashnet::relay {
namespace {

constexpr const char* kBackOff = "back_off";
/// The age of the oldest news that a player has lately held, in its own steps.
constexpr const char* kLag = "lag";
constexpr double kLagFading = 0.01;

/// The gradient is extrapolated by this many times its lead over its running mean,
constexpr double kLead = 2;
/// whose memory is this share of the age of the news.
constexpr double kMemory = 0.25;
/// The detector's window, in mean ages.
constexpr double kWindow = 3;
/// In one mean age, a scale's logarithm moves by this share of its error, and by at most this much.
constexpr double kScaleRate = 0.5;
/// The pull of a scale towards 1, which keeps it finite in a game that falls into separate parts.
constexpr double kScaleLeak = 0.02;
constexpr double kLargestScale = 1e100;
constexpr std::uint64_t kMaxBackOffs = 40;
/// Tags are saved as doubles.
constexpr std::uint64_t kMaxTag = std::uint64_t{1} << 52U;

class Relay final : public Method {
 public:
  Relay(const PlayerConfig& config, LocalProblem& problem)
      : layout_(config.layout),
        self_(config.self),
        own_(problem.own()),
        start_(config.start),
        newton_(problem),
        state_{.estimate = start_,
               .scales = Vector(start_.size(), 1),
               .stamps = std::vector<std::uint64_t>(layout_.players()),
               .coupling = Coupling(problem, start_.size()),
               .detector = OscillationDetector(start_)},
        ages_(start_.size()),
        weights_(start_.size()),
        direction_(own_.size),
        metric_(own_.size) {}

  void apply(const PlayerSetup& setup) override {
    if (setup.new_graph) state_.detector = OscillationDetector(state_.estimate);
  }

  MessageView message() override {
    sent_.values.assign(state_.estimate.begin(), state_.estimate.end());
    sent_.values.insert(sent_.values.end(), state_.scales.begin(), state_.scales.end());
    sent_.tags.assign(state_.stamps.begin(), state_.stamps.end());
    sent_.tags.insert(sent_.tags.end(), {state_.back_offs, state_.attempt});
    return sent_.view();
  }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return message.values.size() == 2 * start_.size() &&
           message.tags.size() == layout_.players() + 2 && std::ranges::max(message.tags) < kMaxTag;
  }

  void step(Received received) override {
    for (const MessageView* message : received) {
      if (message != nullptr) merge(*message);
    }
    const double mean_age = advance_clock();
    if (!move(mean_age)) {
      back_off_to(state_.back_offs + 1);
      begin_attempt(state_.attempt + 1);
    } else if (state_.detector.observe(state_.estimate,
                                       1 / (kWindow * back_off() * (mean_age + 1)))) {
      back_off_to(state_.back_offs + 1);
    }
  }

  [[nodiscard]] Iterate iterate() const override {
    return {.estimate = state_.estimate, .series = {{kBackOff, back_off()}, {kLag, state_.lag}}};
  }

  [[nodiscard]] MethodState save() const override { return {.own = save_fields(state_)}; }

  void load(const MethodState& state) override {
    load_fields(state.own, state_);
    const std::size_t size = start_.size();
    Loader::require(state_.estimate.size() == size && state_.scales.size() == size &&
                    state_.stamps.size() == layout_.players() &&
                    (state_.mean_gradient.empty() || state_.mean_gradient.size() == own_.size) &&
                    state_.back_offs <= kMaxBackOffs && state_.coupling.is_valid() &&
                    state_.detector.has_size(size));
  }

 private:
  struct State {
    Vector estimate;
    Vector scales;
    std::vector<std::uint64_t> stamps;  ///< When each player wrote what is held of it.
    std::uint64_t back_offs = 0;
    std::uint64_t attempt = 0;
    double lag = 0;
    Vector mean_gradient;  ///< Empty before an attempt's first step.
    Coupling coupling;
    OscillationDetector detector;

    template <class Archive>
    void fields(Archive& archive) {
      archive(estimate, scales, stamps, back_offs, attempt, lag, mean_gradient, coupling, detector);
    }
  };

  [[nodiscard]] double back_off() const {
    return static_cast<double>(std::uint64_t{1} << state_.back_offs);
  }

  void back_off_to(std::uint64_t back_offs) {
    state_.back_offs = std::min(back_offs, kMaxBackOffs);
    state_.detector = OscillationDetector(state_.estimate);
  }

  void begin_attempt(std::uint64_t attempt) {
    state_.attempt = attempt;
    state_.estimate = start_;
    std::ranges::fill(state_.stamps, 0);
    state_.mean_gradient.clear();
    state_.detector = OscillationDetector(start_);
  }

  // The player's own entry is merged too: that is how one that has lost its state catches up.
  void merge(MessageView message) {
    const std::size_t players = layout_.players();
    const std::uint64_t back_offs = message.tags[players];
    const std::uint64_t attempt = message.tags[players + 1];
    if (back_offs > state_.back_offs) back_off_to(back_offs);
    if (attempt > state_.attempt) begin_attempt(attempt);
    if (attempt < state_.attempt) return;
    for (PlayerIndex player = 0; player < players; ++player) {
      if (message.tags[player] <= state_.stamps[player]) continue;
      state_.stamps[player] = message.tags[player];
      const Block block = layout_.block(player);
      for (std::size_t k = block.offset; k < block.end(); ++k) {
        state_.estimate[k] = message.values[k];
        state_.scales[k] = message.values[start_.size() + k];
      }
    }
  }

  /// Finds the ages, counted in this step's length of time, and returns their mean.
  double advance_clock() {
    const std::uint64_t now = std::ranges::max(state_.stamps) + 1;
    const double per_tick = 1 / static_cast<double>(now - state_.stamps[self_]);
    double total = 0;
    state_.lag -= kLagFading;
    for (PlayerIndex player = 0; player < layout_.players(); ++player) {
      const double age = static_cast<double>(now - state_.stamps[player]) * per_tick;
      const Block block = layout_.block(player);
      for (std::size_t k = block.offset; k < block.end(); ++k) {
        ages_[k] = age;
        weights_[k] = back_off() * (age + 1);
      }
      total += age;
      state_.lag = std::max(state_.lag, age);
    }
    state_.stamps[self_] = now;
    return total / static_cast<double>(layout_.players());
  }

  /// False if the news has taken the estimate out of the cost's domain, or the step overflows.
  bool move(double mean_age) {
    if (!newton_.evaluate(start_, state_.estimate)) return false;
    state_.coupling.update(state_.estimate);
    state_.coupling.sum_rows(state_.scales, ages_, coupling_, aged_coupling_);
    extrapolate_gradient();
    std::ranges::transform(newton_.hessian().entries(), metric_.entries().begin(),
                           [&](double entry) { return (kLead + back_off()) * entry; });
    state_.coupling.add_bound(state_.scales, weights_, metric_);
    newton_.take(state_.estimate, direction_, metric_, back_off());
    balance_scales(kScaleRate / (mean_age + 1));
    return all_finite(own_.of(state_.estimate));
  }

  // The lead makes up for part of the delay, and damps the rotation of a game that is nearly
  // zero-sum. All coordinates share one memory, or the lead would leak into directions that the
  // others do not affect.
  void extrapolate_gradient() {
    const Vector& gradient = newton_.gradient();
    Vector& mean = state_.mean_gradient;
    if (mean.empty()) mean = gradient;
    double age = 0;
    for (std::size_t k = 0; k < own_.size; ++k) {
      if (coupling_[k] > 0) age = std::max(age, aged_coupling_[k] / coupling_[k]);
    }
    const double blend = 1 / (1 + kMemory * back_off() * age);
    for (std::size_t k = 0; k < own_.size; ++k) {
      direction_[k] = gradient[k] + kLead * (gradient[k] - mean[k]);
      mean[k] += blend * (gradient[k] - mean[k]);
    }
  }

  // A damped power iteration. The scales tend to the Perron vector of |J| over its diagonal, in
  // which every player is coupled equally strongly, whatever units the decisions are in.
  void balance_scales(double rate) {
    const SquareMatrix& hessian = newton_.hessian();
    const std::span<double> scales(&state_.scales[own_.offset], own_.size);
    const double largest = std::ranges::max(state_.scales);
    for (std::size_t row = 0; row < own_.size; ++row) {
      double sum = coupling_[row];
      for (std::size_t k = 0; k < own_.size; ++k) sum += std::abs(hessian(row, k)) * scales[k];
      const double error = std::log(sum / hessian(row, row) / scales[row] / largest) -
                           kScaleLeak * std::log(scales[row]);
      scales[row] = std::clamp(scales[row] * std::exp(rate * std::clamp(error, -1.0, 1.0)),
                               1 / kLargestScale, kLargestScale);
    }
  }

  Layout layout_;
  PlayerIndex self_;
  Block own_;
  Vector start_;
  ProximalNewtonStep newton_;
  State state_;
  Message sent_;

  // Of the current step.
  Vector ages_;
  Vector weights_;
  Vector coupling_;
  Vector aged_coupling_;
  Vector direction_;
  SquareMatrix metric_;
};

/// Tunes nothing. It only tells the verdict to wait for the players' own back-off.
class Watcher final : public Controller {
 public:
  using Controller::Controller;

  [[nodiscard]] Expectations expectations(const Digraph& graph,
                                          const Residuals& now) const override {
    const double lag = std::max(propagation_time(graph), value_or(now.series, kLag, 0));
    return {.window = 100 * lag * value_or(now.series, kBackOff, 1),
            .overshoot = 1e15,
            .may_recover = true,
            .may_blend_points = true};
  }
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "relay"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<Relay>(config, problem);
  }
  [[nodiscard]] std::vector<std::string> traced_series() const override { return {kBackOff, kLag}; }
  [[nodiscard]] bool needs_lockstep() const override { return false; }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& /*costs*/) const override {
    return std::make_unique<Watcher>(scenario);
  }
};

}  // namespace
}  // namespace nashnet::relay

namespace nashnet {

MethodKindPtr relay_method() { return std::make_shared<relay::Kind>(); }

}  // namespace nashnet
