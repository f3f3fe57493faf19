#include "proto/convert.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "proto/released_fields.hpp"

namespace nashnet {
namespace {

void require(bool holds, std::string_view what) {
  if (!holds) throw RunError(fmt::format("received a malformed {}", what));
}

std::uint32_t narrow(std::size_t number) { return static_cast<std::uint32_t>(number); }

wire::Terms encode(const std::vector<Term>& terms) {
  wire::Terms message;
  for (const Term& term : terms) {
    message.add_operands(term.operand);
    message.add_coefficients(term.coefficient);
  }
  return message;
}

std::vector<Term> decode(const wire::Terms& message) {
  require(message.operands_size() == message.coefficients_size(), "sum");
  std::vector<Term> terms;
  for (int k = 0; k < message.operands_size(); ++k) {
    terms.push_back({message.operands(k), message.coefficients(k)});
  }
  return terms;
}

wire::Plant encode(const Plant& plant) {
  wire::Plant message;
  message.set_states(narrow(plant.states));
  message.set_inputs(narrow(plant.inputs));
  message.set_outputs(narrow(plant.outputs));
  fill(message.mutable_a(), plant.a);
  fill(message.mutable_b(), plant.b);
  fill(message.mutable_c(), plant.c);
  message.set_period(plant.period);
  fill(message.mutable_disturbance(), plant.disturbance);
  return message;
}

Plant decode(const wire::Plant& message, Block own) {
  Plant plant{message.states(),     message.inputs(),
              message.outputs(),    list_of(message.a()),
              list_of(message.b()), list_of(message.c()),
              message.period(),     list_of(message.disturbance())};
  require(plant.states > 0 && (plant.outputs == 1 || plant.outputs == own.size) && own.size > 0 &&
              plant.a.size() == plant.states * plant.states &&
              plant.b.size() == plant.states * plant.inputs &&
              plant.c.size() == plant.outputs * plant.states && plant.period > 0 &&
              plant.disturbance.size() == plant.inputs * (own.size / plant.outputs),
          "plant");
  return plant;
}

using WireConstraints = google::protobuf::RepeatedPtrField<wire::Constraint>;

void encode(const std::vector<Constraint>& constraints, WireConstraints& messages) {
  for (const Constraint& constraint : constraints) {
    wire::Constraint& added = *messages.Add();
    *added.mutable_terms() = encode(constraint.terms);
    added.set_bound(constraint.bound);
    added.set_is_equality(constraint.is_equality);
    if (!constraint.is_linear()) *added.mutable_nonlinear() = nashnet::encode(constraint.nonlinear);
  }
}

std::vector<Constraint> decode(const WireConstraints& messages, std::size_t dimension) {
  std::vector<Constraint> constraints;
  for (const wire::Constraint& message : messages) {
    Constraint& added = constraints.emplace_back(
        Constraint{decode(message.terms()), message.bound(), message.is_equality()});
    for (const Term& term : added.terms) require(term.operand < dimension, "constraint");
    if (!message.has_nonlinear()) continue;
    added.nonlinear = nashnet::decode(message.nonlinear());
    try {
      validate(added.nonlinear, dimension);
    } catch (const InputError&) {
      require(false, "constraint");
    }
  }
  return constraints;
}

}  // namespace

bool parse(std::string_view bytes, google::protobuf::MessageLite& message) {
  return bytes.size() <= std::numeric_limits<int>::max() &&
         message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

std::uint64_t fresh_id() {
  std::random_device source;
  return std::uniform_int_distribution<std::uint64_t>(1)(source);
}

wire::Share encode(const PlayerConfig& config) {
  wire::Share message;
  message.set_self(narrow(config.self));
  message.set_method(config.method.name);
  released::encode(config.method, message);
  for (const auto& [key, value] : config.method.options) {
    wire::Option& added = *message.add_options();
    added.set_key(key);
    if (const double* number = std::get_if<double>(&value)) {
      added.set_number(*number);
    } else {
      added.set_text(std::get<std::string>(value));
    }
  }
  for (PlayerIndex player = 0; player < config.layout.players(); ++player) {
    message.add_sizes(narrow(config.layout.block(player).size));
  }
  fill(message.mutable_start(), config.start);
  fill(message.mutable_lower(), config.box.lower);
  fill(message.mutable_upper(), config.box.upper);
  encode(config.shared, *message.mutable_shared());
  encode(config.constraints, *message.mutable_constraints());
  if (config.aggregative) {
    message.set_players(narrow(config.aggregative->players));
    *message.mutable_summands() = encode(config.aggregative->summands);
  }
  message.set_loss(config.network.loss);
  message.set_delay(config.network.delay);
  message.set_seed(config.network.seed);
  if (config.network.activity) fill(message.mutable_activity(), *config.network.activity);
  if (config.plant) *message.mutable_plant() = encode(*config.plant);
  return message;
}

PlayerConfig decode(const wire::Share& message) {
  PlayerConfig config{.self = message.self(),
                      .method = {message.method()},
                      .layout = Layout({message.sizes().begin(), message.sizes().end()}),
                      .start = list_of(message.start()),
                      .box = {list_of(message.lower()), list_of(message.upper())},
                      .network = {message.loss(), message.delay(), message.seed()}};
  const std::size_t dimension = config.layout.dimension();
  if (message.has_summands()) {
    config.aggregative = {message.players(), decode(message.summands())};
    require(config.layout.players() == 2, "configuration");
    const Program& summands = config.aggregative->summands;
    const std::size_t sums = config.layout.block(1).size;
    require(sums == 0 ? summands.code.empty() || summands.code.back().b == 0
                      : is_gradient(summands) && summands.code.back().b == sums,
            "list of summands");
    if (sums > 0) validate(summands, config.own().size);
  }
  require(config.self < config.players() && config.start.size() == dimension &&
              config.box.lower.size() == dimension && config.box.upper.size() == dimension &&
              wire::Share::Balance_IsValid(message.balance()) && message.delay() >= 0,
          "configuration");
  for (const wire::Option& option : message.options()) {
    config.method.options[option.key()] =
        option.has_number() ? OptionValue(option.number()) : OptionValue(option.text());
  }
  released::decode(message, config.method);
  if (Vector chances = list_of(message.activity()); !chances.empty()) {
    require(chances.size() == 1 || chances.size() == config.players(), "activity");
    config.network.activity = std::make_shared<const Vector>(std::move(chances));
  }
  if (message.has_plant()) config.plant = decode(message.plant(), config.own());
  config.shared = decode(message.shared(), dimension);
  config.constraints = decode(message.constraints(), dimension);
  return config;
}

wire::Program encode(const Program& program) {
  wire::Program message;
  for (const Instruction& instruction : program.code) {
    message.add_ops(static_cast<std::uint32_t>(instruction.op));
    message.add_a(instruction.a);
    message.add_b(instruction.b);
    message.add_constants(instruction.constant);
  }
  *message.mutable_terms() = encode(program.terms);
  return message;
}

Program decode(const wire::Program& message) {
  const int size = message.ops_size();
  require(message.a_size() == size && message.b_size() == size && message.constants_size() == size,
          "cost");
  Program program{.terms = decode(message.terms())};
  for (int k = 0; k < size; ++k) {
    require(message.ops(k) <= std::numeric_limits<std::underlying_type_t<Op>>::max(), "cost");
    program.code.push_back(
        {static_cast<Op>(message.ops(k)), message.a(k), message.b(k), message.constants(k)});
  }
  return program;
}

wire::Setup encode(const PlayerSetup& setup) {
  wire::Setup message;
  NamedVectors parameters = setup.parameters;
  released::encode(parameters, message);
  for (const auto& [name, values] : parameters) {
    wire::NamedVector& added = *message.add_parameters();
    added.set_name(name);
    fill(added.mutable_values(), values);
  }
  message.set_start_over(setup.start_over);
  message.set_new_graph(setup.new_graph);
  for (const Neighbour& neighbour : setup.in_neighbours) {
    wire::Neighbour& added = *message.add_in_neighbours();
    added.set_sender(narrow(neighbour.sender));
    added.set_weight(neighbour.weight);
  }
  return message;
}

PlayerSetup decode(const wire::Setup& message) {
  PlayerSetup setup{.start_over = message.start_over(), .new_graph = message.new_graph()};
  for (const wire::NamedVector& each : message.parameters()) {
    setup.parameters[each.name()] = list_of(each.values());
  }
  released::decode(message, setup.parameters);
  for (const wire::Neighbour& neighbour : message.in_neighbours()) {
    setup.in_neighbours.push_back({neighbour.sender(), neighbour.weight()});
  }
  return setup;
}

wire::Leg encode(const RoundBatch& batch) {
  wire::Leg message;
  message.set_until(batch.until);
  message.set_wants_standing(batch.wants_iterate);
  message.set_wants_state(batch.wants_state);
  return message;
}

RoundBatch decode(const wire::Leg& message) {
  return {message.until(), message.wants_standing(), message.wants_state()};
}

wire::Standing encode(const Iterate& iterate) {
  wire::Standing message;
  fill(message.mutable_estimate(), iterate.estimate);
  fill(message.mutable_multipliers(), iterate.multipliers);
  NamedValues series = iterate.series;
  released::encode(series, message);
  for (const auto& [name, value] : series) {
    wire::NamedValue& added = *message.add_series();
    added.set_name(name);
    added.set_value(value);
  }
  message.set_fault(iterate.fault);
  fill(message.mutable_output(), iterate.plant.output);
  fill(message.mutable_plant_state(), iterate.plant.state);
  fill(message.mutable_tracking_error(), iterate.plant.tracking_error);
  fill(message.mutable_prices(), iterate.prices);
  return message;
}

Iterate decode(const wire::Standing& message) {
  Iterate iterate{.estimate = list_of(message.estimate()),
                  .multipliers = list_of(message.multipliers()),
                  .fault = message.fault(),
                  .plant = {list_of(message.output()), list_of(message.plant_state()),
                            list_of(message.tracking_error())},
                  .prices = list_of(message.prices())};
  for (const wire::NamedValue& each : message.series()) iterate.series[each.name()] = each.value();
  released::decode(message, iterate.series);
  return iterate;
}

wire::CostReport encode(const CostReport& report) {
  wire::CostReport message;
  message.set_value(report.value);
  fill(message.mutable_gradient(), report.gradient);
  fill(message.mutable_curvature(), report.curvature);
  fill(message.mutable_coupling(), report.coupling);
  encode(report.constraints, *message.mutable_constraints());
  return message;
}

CostReport decode(const wire::CostReport& message, std::size_t dimension) {
  return {message.value(), list_of(message.gradient()), list_of(message.curvature()),
          list_of(message.coupling()), decode(message.constraints(), dimension)};
}

wire::Traffic encode(const Traffic& traffic) {
  wire::Traffic message;
  message.set_messages(traffic.messages);
  message.set_bytes(traffic.bytes);
  return message;
}

Traffic decode(const wire::Traffic& message) { return {message.messages(), message.bytes()}; }

wire::PlayerState encode(const PlayerState& state) {
  wire::PlayerState message;
  fill(message.mutable_own(), state.method.own);
  fill(message.mutable_common(), state.method.common);
  fill(message.mutable_plant(), state.plant);
  fill(message.mutable_warm_start(), state.warm_start);
  for (const std::vector<HeldMessage>& link : state.links) {
    wire::PlayerState::Link& added_link = *message.add_links();
    for (const HeldMessage& held : link) {
      wire::PlayerState::Held& added = *added_link.add_held();
      added.set_sent(held.sent);
      added.set_due(held.due);
      fill(added.mutable_values(), held.message.values);
      fill(added.mutable_tags(), held.message.tags);
    }
  }
  return message;
}

PlayerState decode(const wire::PlayerState& message) {
  PlayerState state{.method = {list_of(message.own()), list_of(message.common())},
                    .plant = list_of(message.plant()),
                    .warm_start = list_of(message.warm_start())};
  for (const wire::PlayerState::Link& link : message.links()) {
    std::vector<HeldMessage>& added = state.links.emplace_back();
    for (const wire::PlayerState::Held& held : link.held()) {
      added.push_back({held.sent(), held.due(), {list_of(held.values()), list_of(held.tags())}});
    }
  }
  return state;
}

wire::Digraph encode(const Digraph& graph) {
  wire::Digraph message;
  fill(message.mutable_names(), graph.names());
  for (const Arrow& arrow : graph.arrows()) {
    message.add_senders(narrow(arrow.sender));
    message.add_listeners(narrow(arrow.listener));
    message.add_weights(arrow.weight);
  }
  return message;
}

Digraph decode(const wire::Digraph& message) {
  const int size = message.weights_size();
  require(message.senders_size() == size && message.listeners_size() == size, "graph");
  std::vector<std::string> names = list_of(message.names());
  std::vector<Arrow> arrows;
  std::set<std::pair<PlayerIndex, PlayerIndex>> seen;
  for (int k = 0; k < size; ++k) {
    const Arrow arrow{message.senders(k), message.listeners(k), message.weights(k)};
    require(std::max(arrow.sender, arrow.listener) < names.size() &&
                arrow.sender != arrow.listener && arrow.weight > 0 && std::isfinite(arrow.weight) &&
                seen.emplace(arrow.sender, arrow.listener).second,
            "arrow");
    arrows.push_back(arrow);
  }
  return {std::move(names), std::move(arrows)};
}

}  // namespace nashnet
