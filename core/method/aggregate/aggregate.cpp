// A leader names trial totals, which spread along the arrows. Each player responds, and the terms
// of the responses are added up a spanning tree. That is one pass.
//
// A message's tags are the sender's pass and its flags. Its values are the trial, and then, once it
// is complete, the sum over the sender's subtree.

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/archive.hpp"
#include "core/game/aggregate_response.hpp"
#include "core/method/aggregate/controller.hpp"
#include "core/method/aggregate/root_finder.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::aggregate {
namespace {

constexpr std::uint64_t kLastTrialWasAccepted = 1;
constexpr std::uint64_t kHasSum = 2;

using Tags = std::array<std::uint64_t, 2>;
/// No message has these, since pass 0 has no sum.
constexpr Tags kNothingSent{0, kHasSum};

class Aggregate final : public Method {
 public:
  Aggregate(const PlayerConfig& config, LocalProblem& problem)
      : response_(problem, config.aggregative.value().summands, config.start) {
    const VectorView start = problem.own().of(config.start);
    state_.decision.assign(start.begin(), start.end());
    state_.response = state_.decision;
    state_.trial.resize(response_.sums());
    state_.sum.resize(response_.sums());
    if (config.self != kLeader) return;
    Vector totals(response_.sums());
    response_.summands(start, totals);
    add_scaled(totals, 1, VectorView(config.start).subspan(start.size()));
    leader_ = std::make_unique<RootFinder>(totals, config.players());
  }

  void apply(const PlayerSetup& setup) override {
    if (!setup.new_graph) return;
    children_.clear();
    for (const double place : value_or(setup.parameters, kChildren, {})) {
      Loader::require(place >= 0 && place < static_cast<double>(setup.in_neighbours.size()));
      children_.push_back(static_cast<std::size_t>(place));
    }
    state_.has_sum = false;
    sent_tags_ = kNothingSent;
  }

  MessageView message() override {
    const Tags tags{state_.pass, (state_.was_accepted ? kLastTrialWasAccepted : 0) |
                                     (state_.has_sum ? kHasSum : 0)};
    // In most rounds nothing has changed, and a large game saves much by not touching the values.
    if (std::exchange(sent_tags_, tags) != tags) {
      sent_values_ = state_.trial;
      if (state_.has_sum)
        sent_values_.insert(sent_values_.end(), state_.sum.begin(), state_.sum.end());
    }
    return {sent_values_, sent_tags_};
  }

  [[nodiscard]] bool is_well_formed(MessageView message) const override {
    return message.tags.size() == 2 &&
           message.values.size() == response_.sums() * ((message.tags[1] & kHasSum) != 0 ? 2 : 1);
  }

  void step(Received received) override {
    for (const MessageView* message : received) {
      if (message == nullptr || message->tags[0] != state_.pass + 1) continue;
      begin_pass(VectorView(message->values).first(response_.sums()),
                 (message->tags[1] & kLastTrialWasAccepted) != 0);
      break;
    }
    if (state_.pass > 0 && !state_.has_sum) add_up(received);
    if (!leader_ || (state_.pass > 0 && !state_.has_sum)) return;
    // Responses to a fair trial may add up to totals beyond a pole. Nobody moves to those.
    const bool is_accepted = state_.pass > 0 &&
                             leader_->advance(difference(state_.sum, state_.trial)) &&
                             response_.is_defined_at(state_.sum, state_.response);
    begin_pass(leader_->trial(), is_accepted);
  }

  [[nodiscard]] Iterate iterate() const override {
    const bool is_known = state_.pass > 1 && all_finite(state_.response);
    const double change = largest_magnitude(difference(state_.response, state_.decision));
    return {.estimate = state_.decision, .series = {{kTrialChange, is_known ? change : kInfinity}}};
  }

  [[nodiscard]] MethodState save() const override {
    return {.own = save_fields(state_), .common = leader_ ? save_fields(*leader_) : Vector()};
  }

  void load(const MethodState& saved) override {
    const std::size_t size = state_.decision.size();
    load_fields(saved.own, state_);
    if (leader_) load_fields(saved.common, *leader_);
    sent_tags_ = kNothingSent;
    const std::size_t sums = response_.sums();
    Loader::require(state_.decision.size() == size && state_.response.size() == size &&
                    state_.trial.size() == sums && state_.sum.size() == sums &&
                    (!leader_ || leader_->has_size(sums)));
  }

 private:
  struct State {
    std::uint64_t pass = 0;
    bool was_accepted = false;
    bool has_sum = false;
    Vector decision;  ///< The response to the last trial that the leader accepted.
    Vector trial;
    Vector response;
    Vector sum;

    template <class Archive>
    void fields(Archive& archive) {
      archive(pass, was_accepted, has_sum, decision, trial, response, sum);
    }
  };

  void begin_pass(VectorView trial, bool was_accepted) {
    ++state_.pass;
    state_.was_accepted = was_accepted;
    state_.has_sum = false;
    state_.trial.assign(trial.begin(), trial.end());
    if (was_accepted) state_.decision = state_.response;
    state_.response = state_.decision;
    response_.respond(trial, state_.response);
  }

  void add_up(Received received) {
    for (const std::size_t child : children_) {
      const MessageView* message = received[child];
      if (message == nullptr || message->tags[0] != state_.pass ||
          (message->tags[1] & kHasSum) == 0) {
        return;
      }
    }
    response_.summands(state_.response, state_.sum);
    // Even a player with no term in any sum must veto a trial at which its cost is undefined.
    if (!all_finite(state_.response)) std::ranges::fill(state_.sum, kNotANumber);
    for (const std::size_t child : children_) {
      add_scaled(state_.sum, 1, VectorView(received[child]->values).subspan(state_.sum.size()));
    }
    state_.has_sum = true;
  }

  // What every round reads comes first, to share cache lines.
  Tags sent_tags_ = kNothingSent;
  Vector sent_values_;
  std::unique_ptr<RootFinder> leader_;
  std::vector<std::size_t> children_;  ///< By their places among the in-neighbours.
  State state_;
  AggregateResponse response_;
};

class Kind final : public MethodKind {
 public:
  [[nodiscard]] std::string name() const override { return "aggregate"; }
  [[nodiscard]] std::unique_ptr<Method> make(const PlayerConfig& config,
                                             LocalProblem& problem) const override {
    return std::make_unique<Aggregate>(config, problem);
  }
  [[nodiscard]] std::vector<std::string> traced_series() const override { return {kTrialChange}; }
  [[nodiscard]] bool reads_only_sums() const override { return true; }
  [[nodiscard]] std::optional<std::string> reject_game(const Game& game) const override {
    return reason_to_reject(*this, game);
  }
  [[nodiscard]] PlayerConfig config(const Scenario& scenario, PlayerIndex player) const override {
    return local_config(scenario, player);
  }
  [[nodiscard]] std::unique_ptr<Controller> make_controller(const Scenario& scenario,
                                                            const Costs& /*costs*/) const override {
    return std::make_unique<TreeController>(scenario);
  }
};

}  // namespace
}  // namespace nashnet::aggregate

namespace nashnet {

MethodKindPtr aggregate_method() { return std::make_shared<aggregate::Kind>(); }

}  // namespace nashnet
