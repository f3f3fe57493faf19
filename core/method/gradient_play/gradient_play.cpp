// The paper's full-information baseline. A message's values are the sender's own decision.

#include <fmt/core.h>

#include <algorithm>

#include "core/archive.hpp"
#include "core/method/consensus/step_size_controller.hpp"
#include "core/method/gradient_step.hpp"

namespace nashnet::gradient_play {
namespace {

class GradientPlay final : public Method {
 public:
  GradientPlay(const PlayerConfig& config, LocalProblem& problem)
      : layout_(config.layout),
        own_(layout_.block(config.self)),
        start_(config.start),
        x_(config.start),
        gradient_step_(problem) {}

  void apply(const PlayerSetup& setup) override {
    const auto gains = consensus::Gains::from_parameters(setup.parameters);
    gradient_step_.configure(gains.steps(own_.size), !gains.is_exact_euler());
    if (setup.start_over) x_ = start_;
    if (setup.new_graph) neighbours_ = setup.in_neighbours;
  }

  MessageView message() override {
    sent_.assign({.values = own_.of(x_)});
    return sent_.view();
  }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return message.values.size() <= x_.size();
  }

  void step(Received received) override {
    for (std::size_t j = 0; j < received.size(); ++j) {
      const Block theirs = layout_.block(neighbours_[j].sender);
      if (received[j] == nullptr || received[j]->values.size() != theirs.size) continue;
      std::copy_n(received[j]->values.begin(), theirs.size, &x_[theirs.offset]);
    }
    gradient_step_.evaluate(x_);
    gradient_step_.take(x_);
  }

  [[nodiscard]] Iterate iterate() const override { return {.estimate = x_}; }
  [[nodiscard]] MethodState save() const override { return {.own = x_}; }

  void load(const MethodState& state) override {
    Loader::require(state.own.size() == x_.size());
    x_ = state.own;
  }

 private:
  Layout layout_;
  Block own_;
  Vector start_;
  Vector x_;
  GradientStep gradient_step_;
  std::vector<Neighbour> neighbours_;
  Message sent_;
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "gradient-play"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<GradientPlay>(config, problem);
  }
  [[nodiscard]] std::vector<OptionSpec> options() const override {
    return {consensus::step_option()};
  }
  [[nodiscard]] std::optional<std::string> reject_graph(const Digraph& graph) const override {
    for (PlayerIndex listener = 0; listener < graph.size(); ++listener) {
      const std::size_t count = graph.in_neighbours(listener).size();
      if (count + 1 == graph.size()) continue;
      return fmt::format("needs a complete graph, but player {} hears only {} of the {} others",
                         graph.names()[listener], count, graph.size() - 1);
    }
    return std::nullopt;
  }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& costs) const override {
    return std::make_unique<consensus::StepSizeController>(scenario, costs);
  }
};

}  // namespace
}  // namespace nashnet::gradient_play

namespace nashnet {

MethodKindPtr gradient_play_method() { return std::make_shared<gradient_play::Kind>(); }

}  // namespace nashnet
