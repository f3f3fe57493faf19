#pragma once

#include <cmath>

#include "core/archive.hpp"
#include "core/method/registry.hpp"

namespace nashnet::toy {

/// For a directed ring on which a cost reads only the player before: each sends its own decision
/// and steps against the one that it has received. No player holds the joint decision for others.
class RingPlay final : public Method {
 public:
  RingPlay(const PlayerConfig& config, LocalProblem& problem)
      : problem_(problem),
        self_(config.self),
        rate_{config.method.number("rate").value_or(0.25)},
        x_(config.start) {}

  void apply(const PlayerSetup& setup) override {
    if (setup.new_graph) sender_ = setup.in_neighbours.front().sender;
  }
  MessageView message() override { return {.values = (sent_ = {x_[self_]})}; }
  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return message.values.size() == 1;
  }
  void step(Received received) override {
    if (received.front() != nullptr) x_[sender_] = received.front()->values.front();
    Vector gradient(1);
    problem_.gradient(x_, gradient);
    const double before = x_[self_];
    problem_.proximal_step(x_, gradient, rate_);
    path_length_ += std::abs(x_[self_] - before);
  }

  [[nodiscard]] Iterate iterate() const override {
    return {.estimate = {x_[self_]}, .series = {{"path_length", path_length_}}};
  }
  [[nodiscard]] MethodState save() const override {
    return {{x_[self_], x_[sender_], path_length_}};
  }
  void load(const MethodState& state) override {
    Loader loader(state.own);
    loader(x_[self_], x_[sender_], path_length_);
    loader.finish();
  }

 private:
  LocalProblem& problem_;
  PlayerIndex self_;
  PlayerIndex sender_ = 0;
  Vector rate_;
  Vector x_;
  Vector sent_;
  double path_length_ = 0;
};

class RingPlayKind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "ring-play"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<RingPlay>(config, problem);
  }
  [[nodiscard]] std::vector<OptionSpec> options() const override {
    return {{.key = "rate", .takes_number = true}};
  }
  [[nodiscard]] std::vector<std::string> traced_series() const override { return {"path_length"}; }
  [[nodiscard]] std::optional<std::string> reject_graph(const Digraph& graph) const override {
    if (graph.arrows().size() == graph.size()) return std::nullopt;
    return "needs a ring";
  }
};

}  // namespace nashnet::toy
