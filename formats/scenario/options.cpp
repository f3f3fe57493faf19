#include "formats/scenario/options.hpp"

#include <fmt/core.h>

#include "core/method/method.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr Round kMaxRounds = 1'000'000'000'000'000;
constexpr Round kMaxDelay = 1'000;
constexpr int kMaxRestarts = 1'000'000;
constexpr double kMaxSeconds = 1e6;

bool is_chosen(const Field& field) { return field && !field.is_word("auto"); }

std::optional<Round> rounds_or_auto(const Field& field) {
  return is_chosen(field) ? std::optional(field.whole(1, kMaxRounds, ", or auto")) : std::nullopt;
}

const MethodKind& choose_kind(const Field& name, const Game& game,
                              std::vector<std::string>& notices) {
  if (!name && game.shared.empty()) return method_kind(MethodOptions{}.name);
  if (!name) {
    notices.emplace_back("the game has shared constraints, so the method is flood");
    return method_kind("flood");
  }
  std::vector<std::string> names;
  for (const MethodKind& kind : method_kinds()) names.emplace_back(kind.name);
  const MethodKind& kind = method_kinds()[name.choice(names)];
  if (!game.shared.empty() && !kind.shares_one_point) {
    name.fail(fmt::format("{} cannot meet shared constraints; use flood", kind.name));
  }
  return kind;
}

void require_complete(const Digraph& graph, std::string_view when, const Field& name) {
  for (PlayerIndex listener = 0; listener < graph.size(); ++listener) {
    const std::size_t heard = graph.in_neighbours(listener).size();
    if (heard + 1 == graph.size()) continue;
    name.fail(
        fmt::format("{} needs a complete graph, but{} player {} hears only {} of the {} "
                    "others; use consensus or flood",
                    name.text(), when, graph.names()[listener], heard, graph.size() - 1));
  }
}

}  // namespace

Round read_rounds(const Field& field, Round least) { return field.whole(least, kMaxRounds); }

MethodOptions read_method(const Field& section, const Scenario& scenario,
                          std::vector<std::string>& notices) {
  const Field keys = section.as(Section::kMethod);
  const MethodKind& kind = choose_kind(keys["name"], scenario.game, notices);
  if (kind.needs_complete_graph) {
    require_complete(scenario.graph, "", keys["name"]);
    for (const auto& [round, graph] : scenario.schedule.swaps) {
      require_complete(graph, fmt::format(" from round {}", round), keys["name"]);
    }
  }

  MethodOptions method{.name = std::string(kind.name)};
  method.alpha_from_theorem = keys["alpha"].is_word("theorem");
  if (is_chosen(keys["alpha"]) && !method.alpha_from_theorem) {
    method.alpha = keys["alpha"].positive(", auto or theorem");
  }
  if (is_chosen(keys["step"])) method.step = keys["step"].positive(", or auto");
  if (keys["balance"]) {
    method.balance = static_cast<Balance>(keys["balance"].choice({"estimated", "exact", "none"}));
  }

  const auto ignore = [&](auto& option, std::string_view key, auto neutral) {
    if (option == neutral) return;
    option = neutral;
    notices.push_back(fmt::format("{} has no {}, so method.{} is ignored", kind.name, key, key));
  };
  if (!kind.uses_alpha) {
    ignore(method.alpha, "alpha", std::nullopt);
    ignore(method.alpha_from_theorem, "alpha", false);
    ignore(method.balance, "balance", Balance::kEstimated);
  }
  if (!kind.uses_step) ignore(method.step, "step", std::nullopt);
  return method;
}

StopOptions read_stop(const Field& section) {
  const Field keys = section.as(Section::kStop);
  StopOptions stop;
  if (keys["tolerance"]) stop.tolerance = keys["tolerance"].positive();
  if (keys["max_rounds"]) stop.max_rounds = read_rounds(keys["max_rounds"]);
  if (keys["rounds"]) stop.rounds = read_rounds(keys["rounds"], 0);
  return stop;
}

RuntimeOptions read_runtime(const Field& section) {
  const Field keys = section.as(Section::kRuntime);
  RuntimeOptions runtime;
  if (keys["engine"]) {
    runtime.engine = static_cast<Engine>(keys["engine"].choice({"processes", "inline"}));
  }
  runtime.sync_every = rounds_or_auto(keys["sync_every"]);
  runtime.checkpoint_every = rounds_or_auto(keys["checkpoint_every"]);
  if (const Field pace = keys["pace"]) {
    runtime.pace = pace.positive(", or null");
    if (*runtime.pace < 1 / kMaxSeconds) {
      pace.fail_expecting(fmt::format("at least {} rounds a second", 1 / kMaxSeconds));
    }
  }
  if (const Field timeout = keys["timeout"]) {
    runtime.timeout = Seconds(timeout.positive(", in seconds"));
    if (runtime.timeout.count() > kMaxSeconds) {
      timeout.fail_expecting(fmt::format("at most {} seconds", kMaxSeconds));
    }
  }
  if (keys["restarts"])
    runtime.restarts = static_cast<int>(keys["restarts"].whole(0, kMaxRestarts));
  return runtime;
}

NetworkOptions read_network(const Field& section) {
  const Field keys = section.as(Section::kNetwork);
  NetworkOptions network;
  if (const Field loss = keys["loss"]) {
    network.loss = loss.plain_number().value_or(-1);
    if (network.loss < 0 || network.loss >= 1) {
      loss.fail_expecting("a chance of at least 0 and under 1, like 0.2");
    }
  }
  if (keys["delay"]) network.delay = keys["delay"].whole(0, kMaxDelay);
  if (const Field seed = keys["seed"]) {
    const std::optional<std::size_t> number = parse_count(seed.text());
    if (!number) seed.fail_expecting("a whole number that is not negative");
    network.seed = *number;
  }
  return network;
}

}  // namespace nashnet
