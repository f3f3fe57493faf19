#include "tests/runtime/simulation.hpp"

#include "coordinator/inline_executor.hpp"
#include "proto/convert.hpp"
#include "proto/player_list.hpp"

namespace nashnet {
namespace {

constexpr Seconds kPacketTime{0.0002};
constexpr Seconds kTick{0.25};
constexpr Seconds kLongestRun{3600};
constexpr Seconds kWaitForAgents{60};

}  // namespace

Scenario four_players(std::vector<std::string> settings) {
  return load_scenario({.file = "game.yaml",
                        .text = "game:\n"
                                "  parameters: {secret: [1.1111, 2.2222, 3.3333, 4.4444]}\n"
                                "  cost: x[i]^2 + exp(x[i]/secret[i]) - x[i]*(9 - 0.3*sum(x))\n"
                                "stop: {tolerance: 1e-4}\n",
                        .topology = "graph.dot",
                        .topology_text = "digraph { a -> b -> c -> d -> a; a -> c; c -> b }",
                        .settings = std::move(settings)})
      .scenario;
}

Summary play_inline(const Scenario& scenario) {
  const Costs costs = compile_costs(scenario.game);
  InlineExecutor executor(scenario, costs);
  Session session(scenario, costs, executor, {});
  while (!session.has_ended()) session.advance(Seconds{0});
  return session.summary();
}

/// What agent.cpp and control_channel.cpp do around a state machine, with no thread and no socket.
class Simulation::Agent final : AgentStateMachine::Transport {
 public:
  Agent(Simulation& world, std::uint64_t ticket, std::string name)
      : world_(world), ticket_(ticket), name_(std::move(name)) {}

  [[nodiscard]] Endpoint endpoint() const { return "agent " + std::to_string(ticket_); }
  [[nodiscard]] std::optional<PlayerIndex> player() const { return player_; }

  [[nodiscard]] bool plays(PlayerIndex player) const { return players_.contains(player); }

  void send_heartbeat() {
    if (is_refused_) return;
    wire::ToCoordinator message;
    wire::Presence& presence = *message.mutable_presence();
    presence.set_player(name_);
    presence.set_players(count_);
    presence.set_can_be_worker(true);
    // Its endpoint stands for the key that CURVE would prove.
    presence.mutable_contact()->set_endpoint(endpoint());
    presence.mutable_contact()->set_key(endpoint());
    if (machine_) {
      message.set_run(machine_->run());
      presence.set_round(machine_->round());
      presence.set_dropped(machine_->dropped());
      if (machine_->awaited())
        presence.set_awaited(static_cast<std::uint32_t>(*machine_->awaited()));
    }
    send_to_coordinator(std::move(message));
  }

  void take(const Packet& packet) {
    if (!packet.is_state) {
      handle_message(packet.bytes);
    } else if (machine_) {
      machine_->handle_state(packet.bytes, packet.from);
    }
    while (machine_ && machine_->advance()) continue;
  }

 private:
  void handle_message(std::string_view bytes) {
    wire::ToAgent command;
    if (!parse(bytes, command) || command.has_echo()) return;
    if (command.has_refusal()) {
      is_refused_ = true;
      world_.refusals_.push_back(command.refusal().reason());
      return;
    }
    if (command.has_welcome() && (!machine_ || machine_->run() != command.run())) {
      name_ = command.welcome().player();
      count_ = command.welcome().players();
      player_ = command.welcome().share().self();
      for_each_player(command.welcome(),
                      [this](std::size_t /*position*/, const wire::Welcome& each) {
                        players_.insert(each.share().self());
                      });
      machine_.emplace(command.run(), no_cost_, static_cast<AgentStateMachine::Transport&>(*this));
    }
    if (machine_) machine_->handle_command(command);
  }

  void set_neighbours(const std::vector<wire::Contact>& listeners,
                      std::set<std::string> /*sender_keys*/, bool /*is_restore*/) override {
    listeners_.clear();
    for (const wire::Contact& contact : listeners) listeners_.push_back(contact.endpoint());
  }
  void send_state(std::size_t listener, std::string state) override {
    world_.emit({endpoint(), listeners_[listener], std::string(state), true});
  }
  void send_to_coordinator(wire::ToCoordinator message) override {
    message.set_version(kProtocolVersion);
    message.set_ticket(ticket_);
    world_.emit({endpoint(), kCoordinator, message.SerializeAsString()});
  }

  Simulation& world_;
  std::uint64_t ticket_;
  std::string name_;
  std::uint32_t count_ = 0;
  CostMaker no_cost_;
  std::optional<PlayerIndex> player_;
  std::set<PlayerIndex> players_;
  std::optional<AgentStateMachine> machine_;
  std::vector<Endpoint> listeners_;
  bool is_refused_ = false;
};

Simulation::Simulation(const Scenario& scenario, std::uint32_t seed)
    : scenario_(scenario), random_(seed) {
  restart_coordinator();
  for (std::size_t count = 0; count < scenario.runtime.workers.value_or(scenario.graph.size());
       ++count)
    start_agent();
}

Simulation::~Simulation() = default;

void Simulation::restart_coordinator() {
  session_.reset();
  coordinator_started_ = now_;
  executor_.emplace(scenario_, ++last_id_, kWaitForAgents,
                    static_cast<RemoteExecutor::Host&>(*this), log_);
  session_.emplace(scenario_, compile_costs(scenario_.game), *executor_,
                   SessionOptions{.resume = kept_,
                                  .save = [this](const Checkpoint& latest) { kept_ = latest; }});
}

void Simulation::start_agent(const std::string& player) {
  auto agent = std::make_unique<Agent>(*this, ++last_id_, player);
  const Endpoint endpoint = agent->endpoint();
  agents_[endpoint] = std::move(agent);
}

void Simulation::kill_agent(PlayerIndex player) { agents_.erase(endpoint_of(player)); }

std::optional<PlayerIndex> Simulation::player_at(const Endpoint& endpoint) const {
  return agents_.contains(endpoint) ? agents_.at(endpoint)->player() : std::nullopt;
}

Endpoint Simulation::endpoint_of(PlayerIndex player) const {
  for (const auto& [endpoint, agent] : agents_) {
    if (agent->plays(player)) return endpoint;
  }
  return "";
}

void Simulation::send(const Route& route, std::string_view bytes) {
  emit({kCoordinator, route, std::string(bytes)});
}

void Simulation::emit(Packet packet) {
  if (tap(packet)) post(std::move(packet));
}

void Simulation::post(Packet packet) {
  std::deque<Packet>& link = links_[{packet.from, packet.to}];
  link.push_back(std::move(packet));
}

void Simulation::deliver_one() {
  const auto link = std::next(links_.begin(), static_cast<long>(random_() % links_.size()));
  const Packet packet = std::move(link->second.front());
  link->second.pop_front();
  if (link->second.empty()) links_.erase(link);

  if (packet.to == kCoordinator) {
    executor_->receive(packet.from, packet.bytes);
  } else if (agents_.contains(packet.to)) {
    agents_[packet.to]->take(packet);
  }
}

void Simulation::step() {
  now_ = links_.empty() ? next_tick_ : now_ + kPacketTime;
  if (!links_.empty()) deliver_one();
  if (now_ >= next_tick_) {
    next_tick_ = now_ + kTick;
    for (const auto& [endpoint, agent] : agents_) agent->send_heartbeat();
    executor_->tick(now_ - coordinator_started_);
  }
  while (session_->advance(now_ - coordinator_started_)) continue;
}

void Simulation::run_until(const std::function<bool()>& condition) {
  while (!session_->has_ended() && !condition()) {
    if (now_ > kLongestRun) throw std::logic_error("the simulated run hangs");
    step();
  }
}

Summary Simulation::finish() {
  run_until([] { return false; });
  return session_->summary();
}

}  // namespace nashnet
