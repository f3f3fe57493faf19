#include "api/user_method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "core/method/controller.hpp"
#include "core/method/method_error.hpp"
#include "core/numerics/vectors.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// The option that tells a player its name. No scenario can set it, as `method.name` is taken.
constexpr const char* kPlayerName = "name";
constexpr const char* kOutDegree = "out_degree";
/// From this size on, a product may overflow, and NaN then means divergence and not a mistake.
constexpr double kNearOverflow = 1e30;

class OutDegreeController final : public Controller {
 public:
  using Controller::Controller;
  [[nodiscard]] NamedVectors parameters(const Digraph& graph, PlayerIndex player) const override {
    return {{kOutDegree, {static_cast<double>(graph.listeners(player).size())}}};
  }
};

/// Checks every argument, since users' code supplies it.
class PlayerView final : public api::Player {
 public:
  PlayerView(const PlayerConfig& config, const LocalProblem& problem)
      : problem_(problem),
        name_(config.method.word(kPlayerName).value_or("")),
        self_(config.self),
        layout_(config.layout),
        start_(config.start) {}

  void apply(const PlayerSetup& setup) {
    if (setup.new_graph) neighbours_ = setup.in_neighbours;
    out_degree_ = value_or(setup.parameters, kOutDegree, {});
  }
  [[nodiscard]] const std::vector<Neighbour>& neighbours() const { return neighbours_; }
  [[nodiscard]] bool has_met_undefined_cost() const { return has_met_undefined_cost_; }

  [[nodiscard]] const std::string& name() const override { return name_; }
  [[nodiscard]] std::size_t number() const override { return self_; }
  [[nodiscard]] std::size_t players() const override { return layout_.players(); }
  [[nodiscard]] const Vector& start() const override { return start_; }

  [[nodiscard]] api::Block block(std::size_t player) const override {
    if (player >= players()) {
      throw std::out_of_range(
          fmt::format("there is no player {}; they count from 0 to {}", player, players() - 1));
    }
    return {layout_.block(player).offset, layout_.block(player).size};
  }

  [[nodiscard]] std::vector<api::InNeighbour> in_neighbours() const override {
    std::vector<api::InNeighbour> all;
    for (const auto& [sender, weight] : neighbours_) all.push_back({sender, weight});
    return all;
  }

  [[nodiscard]] std::size_t out_degree() const override {
    if (out_degree_.empty()) {
      throw std::logic_error("only a method that sets needs_out_degree is told its out-degree");
    }
    return static_cast<std::size_t>(out_degree_.front());
  }

  [[nodiscard]] Vector gradient(VectorView x) const override {
    require_joint_decision("gradient", x);
    Vector result(own().size);
    problem_.gradient(x, result);
    if (!all_finite(result) && all_finite(x)) has_met_undefined_cost_ = true;
    return result;
  }

  [[nodiscard]] Vector hessian(VectorView x) const override {
    require_joint_decision("hessian", x);
    Vector result(own().size * own().size);
    problem_.hessian(x, result);
    return result;
  }

  void project(std::span<double> x) const override {
    require_joint_decision("project", x);
    problem_.project(x);
  }

  void proximal_step(std::span<double> x, VectorView gradient, double step) const override {
    require_joint_decision("the proximal step", x);
    if (gradient.size() != own().size || !(step > 0)) {
      throw std::invalid_argument(fmt::format(
          "the proximal step takes a gradient of size {} and a positive step", own().size));
    }
    problem_.proximal_step(x, gradient, Vector(own().size, step));
  }

 private:
  void require_joint_decision(const char* function, VectorView x) const {
    if (x.size() == start_.size()) return;
    throw std::invalid_argument(fmt::format("{} takes the joint decision, of size {} and not {}",
                                            function, start_.size(), x.size()));
  }

  const LocalProblem& problem_;
  std::string name_;
  PlayerIndex self_;
  Layout layout_;
  Vector start_;
  std::vector<Neighbour> neighbours_;
  Vector out_degree_;
  mutable bool has_met_undefined_cost_ = false;
};

/// Turns whatever goes wrong in a user's method into a MethodError that names the player.
class UserMethod final : public Method {
 public:
  UserMethod(const api::MethodDefinition& definition, const PlayerConfig& config,
             const LocalProblem& problem)
      : definition_(definition), options_{config.method.options}, player_(config, problem) {
    options_.given.erase(kPlayerName);
  }

  void apply(const PlayerSetup& setup) override {
    player_.apply(setup);
    if (!method_) {
      method_ = guarded([&] { return definition_.make(player_, options_); });
      if (!method_) fail("`make` gave no method");
      inspect_estimate("first estimate");
    } else if (setup.new_graph) {
      guarded([&] { method_->on_new_graph(); });
    }
  }

  MessageView message() override {
    sent_ = guarded([&] { return method_->message(); });
    inspect("message", sent_, [](double value) { return std::isnan(value); });
    return {.values = sent_};
  }

  [[nodiscard]] bool is_well_formed(MessageView /*message*/) const override { return true; }

  void step(Received received) override {
    received_.clear();
    for (std::size_t j = 0; j < received.size(); ++j) {
      if (received[j] == nullptr) continue;
      const auto [sender, weight] = player_.neighbours()[j];
      received_.push_back({sender, weight, received[j]->values});
      note_size(received[j]->values);
    }
    guarded([&] { method_->step(received_); });
    inspect_estimate("estimate");
  }

  [[nodiscard]] Iterate iterate() const override {
    Iterate iterate{.estimate = estimate()};
    const Vector values = guarded([&] { return method_->series(); });
    if (values.size() != definition_.series.size()) {
      fail(
          fmt::format("it gave {} values for {} series", values.size(), definition_.series.size()));
    }
    for (std::size_t k = 0; k < values.size(); ++k)
      iterate.series[definition_.series[k]] = values[k];
    return iterate;
  }

  [[nodiscard]] MethodState save() const override {
    Vector state = guarded([&] { return method_->save(); });
    state.push_back(may_diverge() ? 1 : 0);
    return {.own = std::move(state)};
  }

  void load(const MethodState& state) override {
    if (state.own.empty()) fail("the saved state is not one of this method");
    has_seen_large_values_ = state.own.back() != 0;
    guarded([&] { method_->load(VectorView(state.own).first(state.own.size() - 1)); });
  }

 private:
  [[nodiscard]] Vector estimate() const {
    Vector values = guarded([&] { return method_->estimate(); });
    if (values.size() != player_.start().size()) {
      fail(fmt::format("its estimate has size {}, but must have the joint decision's shape, ({},)",
                       values.size(), player_.start().size()));
    }
    return values;
  }

  [[nodiscard]] bool may_diverge() const {
    return has_seen_large_values_ || player_.has_met_undefined_cost();
  }

  void note_size(VectorView values) const {
    has_seen_large_values_ =
        has_seen_large_values_ ||
        !std::ranges::all_of(values, [](double value) { return std::abs(value) < kNearOverflow; });
  }

  /// NaN reaches everyone within a few rounds, so only now can it be traced to its player.
  void inspect(const char* what, VectorView values, bool (*is_bad)(double)) const {
    const auto bad = std::ranges::find_if(values, is_bad);
    if (bad != values.end() && !may_diverge()) {
      fail(fmt::format("entry {} of its {} is {}, though all that it was given is finite",
                       bad - values.begin(), what, std::isnan(*bad) ? "NaN" : "infinite"));
    }
    note_size(values);
  }

  void inspect_estimate(const char* what) const {
    inspect(what, estimate(), [](double value) { return !std::isfinite(value); });
  }

  template <typename Call>
  std::invoke_result_t<Call> guarded(const Call& call) const try {
    return call();
  } catch (const std::exception& error) {
    fail(error.what());
  }

  [[noreturn]] void fail(std::string_view problem) const {
    std::string message =
        fmt::format("player {}: the method {}{} failed:", player_.name(), definition_.name,
                    definition_.source.empty() ? "" : " (" + definition_.source + ')');
    const char* separator = problem.find('\n') == std::string_view::npos ? " " : "\n    ";
    while (!problem.empty()) (message += separator) += take_line(problem);
    throw MethodError(message);
  }

  const api::MethodDefinition& definition_;
  api::MethodOptions options_;
  PlayerView player_;
  std::unique_ptr<api::Method> method_;
  Vector sent_;
  std::vector<api::Received> received_;
  mutable bool has_seen_large_values_ = false;
};

}  // namespace

UserMethodKind::UserMethodKind(api::MethodDefinition definition, std::optional<Plugin> plugin)
    : definition_(std::move(definition)), plugin_(std::move(plugin)) {
  if (!definition_.make) throw InputError(fmt::format("the method {} has no `make`", name()));
  if (std::ranges::count(definition_.options, kPlayerName) > 0) {
    throw InputError(fmt::format("the method {} cannot have an option called 'name'", name()));
  }
  for (const std::string& series : definition_.series) {
    if (is_one_of(series, {"round", "time", "seconds", "residual", "disagreement", "violation",
                           "xi_movement", "scale", "messages", "bytes"}) ||
        std::ranges::count(definition_.series, series) > 1) {
      throw InputError(fmt::format("the trace has a column '{}' already; rename that series of {}",
                                   series, name()));
    }
  }
}

std::vector<OptionSpec> UserMethodKind::options() const {
  std::vector<OptionSpec> all;
  for (const std::string& key : definition_.options) {
    all.push_back({.key = key, .takes_anything = true});
  }
  return all;
}

PlayerConfig UserMethodKind::config(const Scenario& scenario, PlayerIndex player) const {
  PlayerConfig config = MethodKind::config(scenario, player);
  config.method.options[kPlayerName] = scenario.graph.names()[player];
  return config;
}

std::unique_ptr<Method> UserMethodKind::make(const PlayerConfig& config,
                                             LocalProblem& problem) const {
  return std::make_unique<UserMethod>(definition_, config, problem);
}

std::unique_ptr<Controller> UserMethodKind::make_controller(const Scenario& scenario,
                                                            const Costs& costs) const {
  if (definition_.needs_out_degree) return std::make_unique<OutDegreeController>(scenario);
  return MethodKind::make_controller(scenario, costs);
}

}  // namespace nashnet
