#include "formats/scenario/options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/scenario/values.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr Round kMaxRounds = 1'000'000'000'000'000;
constexpr Round kMaxDelay = 1'000;
constexpr int kMaxWorkers = 5'000;
constexpr double kLeastActivity = 1e-6;
constexpr int kMaxRestarts = 1'000'000;
constexpr double kMaxSeconds = 1e6;

bool is_chosen(const Field& field) { return field && !field.is_word("auto"); }

std::optional<Round> rounds_or_auto(const Field& field) {
  return is_chosen(field) ? std::optional(field.whole(1, kMaxRounds, ", or auto")) : std::nullopt;
}

std::shared_ptr<const Vector> read_activity(const Field& field,
                                            const std::vector<std::string>& names, Inputs& inputs) {
  Scope scope(names);
  Vector chances;
  for (const Value& value : ValueReader(scope, inputs).for_everyone(field)) {
    if (value.is_list() || !(value.number >= kLeastActivity && value.number <= 1 + 4 * kEpsilon)) {
      field.fail(fmt::format("player {} needs one chance from {} to 1, like 0.5, but has {}",
                             names[chances.size()], kLeastActivity,
                             value.is_list() ? "a list" : fmt::format("{}", value.number)));
    }
    chances.push_back(std::min(value.number, 1.0));
  }
  const auto [least, most] = std::ranges::minmax(chances);
  if (least == 1) return nullptr;
  if (least == most) chances.resize(1);
  return std::make_shared<const Vector>(std::move(chances));
}

}  // namespace

Round read_rounds(const Field& field, Round least) { return field.whole(least, kMaxRounds); }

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
  if (const Field clock = keys["clock"]) {
    runtime.clock = static_cast<ClockMode>(clock.choice({"rounds", "free"}));
  }
  runtime.sync_every = rounds_or_auto(keys["sync_every"]);
  runtime.checkpoint_every = rounds_or_auto(keys["checkpoint_every"]);
  if (is_chosen(keys["workers"])) {
    runtime.workers = keys["workers"].whole(1, kMaxWorkers, ", or auto");
  }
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
  if (const Field limit = keys["round_timeout"]) {
    runtime.round_timeout = Seconds(limit.positive(", in seconds, or null"));
  }
  if (keys["restarts"])
    runtime.restarts = static_cast<int>(keys["restarts"].whole(0, kMaxRestarts));
  return runtime;
}

NetworkOptions read_network(const Field& section, const std::vector<std::string>& names,
                            Inputs& inputs) {
  const Field keys = section.as(Section::kNetwork);
  NetworkOptions network;
  if (const Field loss = keys["loss"]) {
    network.loss = loss.plain_number().value_or(-1);
    if (network.loss < 0 || network.loss >= 1) {
      loss.fail_expecting("a chance of at least 0 and under 1, like 0.2");
    }
  }
  if (keys["delay"]) network.delay = keys["delay"].whole(0, kMaxDelay);
  if (keys["activity"]) network.activity = read_activity(keys["activity"], names, inputs);
  if (const Field seed = keys["seed"]) {
    const std::optional<std::size_t> number = parse_count(seed.text());
    if (!number) seed.fail_expecting("a whole number that is not negative");
    network.seed = *number;
  }
  return network;
}

}  // namespace nashnet
