#include "core/method/player.hpp"

#include <utility>

#include "core/error.hpp"
#include "core/game/active_piece.hpp"

namespace nashnet {

Player::Player(const PlayerConfig& config, std::shared_ptr<Cost> cost)
    : self_(config.self),
      network_(config.network),
      kind_(method_kind(config.method.name)),
      problem_(std::make_unique<LocalProblem>(std::move(cost), config.own(), config.box,
                                              config.constraints)),
      method_(kind_->make(config, *problem_)) {
  if (config.plant)
    servo_ = std::make_unique<Servo>(*config.plant, problem_->own().of(config.start));
}

void Player::apply(const PlayerSetup& setup) {
  method_->apply(setup);
  if (setup.new_graph && network_.is_faulty()) {
    links_.clear();
    for (const Neighbour& neighbour : setup.in_neighbours) {
      links_.emplace_back(network_, neighbour.sender, self_);
    }
    received_.resize(links_.size());
  }
  // A late message of the abandoned attempt would spoil the new one.
  if (setup.start_over) {
    for (FaultyLink& link : links_) link.load({});
    if (servo_) servo_->start_over();
  }
}

Traffic Player::step(Round round, Received sent) {
  Traffic traffic;
  for (std::size_t j = 0; j < sent.size(); ++j) {
    if (sent[j] == nullptr) continue;
    if (links_.empty() || !links_[j].is_sender_silent(round)) traffic.count(*sent[j]);
  }
  for (std::size_t j = 0; j < links_.size(); ++j) {
    received_[j] = sent[j] != nullptr ? links_[j].carry(round, *sent[j]) : links_[j].deliver(round);
  }
  if (is_active(network_, self_, round)) method_->step(links_.empty() ? sent : received_);
  if (servo_) drive_plant();
  return traffic;
}

void Player::drive_plant() {
  const Vector estimate = method_->iterate().estimate;
  const Block own = problem_->own();
  servo_->advance(estimate.size() == own.size ? VectorView(estimate) : own.of(estimate));
}

Iterate Player::iterate() const {
  Iterate iterate = method_->iterate();
  if (servo_) iterate.plant = servo_->reading();
  return iterate;
}

CostReport Player::report(const PlayerConfig& config, const Iterate& iterate) const {
  const VectorView x = iterate.estimate;
  const ActivePiece shared =
      shared_piece(config.shared, config.box, x, iterate.multipliers, iterate.prices);
  return report_problem(*problem_, config.start, x,
                        shadow_prices(shared.rows, shared.multipliers, x.size()));
}

PlayerState Player::save() const {
  PlayerState state{.method = method_->save(), .warm_start = problem_->warm_start()};
  for (const FaultyLink& link : links_) state.links.push_back(link.save());
  if (servo_) state.plant = servo_->save();
  return state;
}

void Player::load(const PlayerState& state) {
  if (state.links.size() != links_.size()) throw RunError("a saved state does not fit this graph");
  method_->load(state.method);
  if (servo_) servo_->load(state.plant);
  problem_->set_warm_start(state.warm_start);
  for (std::size_t j = 0; j < links_.size(); ++j) {
    for (const HeldMessage& held : state.links[j]) {
      if (!is_well_formed(held.message.view()))
        throw RunError("a saved message does not fit this game");
    }
    links_[j].load(state.links[j]);
  }
}

}  // namespace nashnet
