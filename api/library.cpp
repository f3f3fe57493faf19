#include <dlfcn.h>
#include <fmt/core.h>

#include <cmath>
#include <map>
#include <mutex>
#include <nashnet/nashnet.hpp>
#include <set>
#include <stdexcept>
#include <utility>

#include "api/gradient_cost.hpp"
#include "api/plugin.hpp"
#include "api/run.hpp"
#include "api/user_method.hpp"
#include "core/error.hpp"
#include "report/documents.hpp"
#include "report/released_fields.hpp"

namespace nashnet::api {
namespace {

/// Node-link JSON, so that arrows meet the same rules as those of any file.
std::string as_topology(const std::vector<Arrow>& arrows) {
  std::string links;
  std::set<std::string> names;
  for (const auto& [sender, listener, weight] : arrows) {
    if (!std::isfinite(weight)) {
      throw std::invalid_argument("the weight of " + sender + " -> " + listener + " is not finite");
    }
    links += fmt::format(R"({}{{"source":{},"target":{},"weight":{}}})", links.empty() ? "" : ",",
                         json_string(sender), json_string(listener), weight);
    names.insert({sender, listener});
  }
  std::string nodes;
  for (const std::string& name : names) {
    nodes += fmt::format(R"({}{{"id":{}}})", nodes.empty() ? "" : ",", json_string(name));
  }
  return fmt::format(R"({{"directed":true,"nodes":[{}],"links":[{}]}})", nodes, links);
}

struct CallerObserver final : Observer {
  void on_sample(const Sample& sample) override {
    if (on_progress)
      on_progress({sample.round, sample.residual, sample.disagreement, sample.decisions});
  }
  void on_warning(const std::string& warning) override { warnings.push_back(warning); }

  std::function<void(const Progress&)> on_progress;
  std::vector<std::string> warnings;
};

Status published(nashnet::Status status) {
  switch (status) {
    case nashnet::Status::kConverged:
      return Status::kConverged;
    case nashnet::Status::kCompleted:
      return Status::kCompleted;
    case nashnet::Status::kDiverged:
      return Status::kDiverged;
    case nashnet::Status::kStalled:
      return Status::kStalled;
    case nashnet::Status::kMaxRounds:
      return Status::kMaxRounds;
    case nashnet::Status::kInterrupted:
      return Status::kInterrupted;
    default:
      return Status::kFailed;
  }
}

Summary published(const nashnet::Summary& from, std::vector<std::string> warnings) {
  const auto if_known = [](double value) {
    return std::isnan(value) ? std::nullopt : std::optional(value);
  };
  Summary summary{.status = published(from.status),
                  .message = from.message,
                  .warnings = std::move(warnings),
                  .rounds = from.rounds,
                  .alpha = if_known(value_or(from.settings, released::kAlpha, kNotANumber)),
                  .step = if_known(value_or(from.settings, released::kStep, kNotANumber)),
                  .residual = from.residual,
                  .disagreement = from.disagreement,
                  .multipliers = from.multipliers,
                  .error_estimate = from.error_estimate,
                  .unchecked = from.unchecked};
  for (const PlayerResult& player : from.players) {
    summary.players.push_back({player.name, player.decision, if_known(player.cost),
                               if_known(released::xi(player.series))});
  }
  return summary;
}

/// The executable beside this library, in its installation or its build tree.
std::filesystem::path installed_executable() {
  Dl_info library{};
  if (::dladdr(reinterpret_cast<void*>(&installed_executable), &library) == 0) return "nashnet";
  std::error_code ignored;
  const std::filesystem::path folder =
      std::filesystem::canonical(library.dli_fname, ignored).parent_path();
  for (const char* relative : {NASHNET_BINDIR_FROM_LIBDIR "/nashnet", "../nashnet"}) {
    if (!folder.empty() && is_regular_file(folder / relative, ignored)) return folder / relative;
  }
  return "nashnet";
}

nashnet::RunOptions internal(const RunOptions& from) {
  const auto poll_stop = [&from, has_stopped = false]() mutable -> std::optional<std::string> {
    if (has_stopped) return std::nullopt;
    has_stopped = from.stop.stop_requested() || (from.should_stop && from.should_stop());
    return has_stopped ? std::optional("the program") : std::nullopt;
  };
  return {.engine = from.engine == Engine::kInline ? nashnet::Engine::kInline
                                                   : nashnet::Engine::kProcesses,
          .writes_folder = !from.out.empty(),
          .out = from.out,
          .monitor = from.monitor,
          .hold = from.hold,
          .listen = from.listen,
          .agent_executable =
              from.agent_executable.empty() ? installed_executable() : from.agent_executable,
          .key = {from.key_file, from.insecure},
          .wait = from.wait,
          .poll_stop = poll_stop};
}

}  // namespace

struct Scenario::Recipe {
  ScenarioSource source;
  std::map<std::string, Gradient> gradients;
  std::optional<std::filesystem::path> resumed;
};

Scenario::Scenario(Recipe recipe) : recipe_(std::make_shared<const Recipe>(std::move(recipe))) {}

Scenario Scenario::load(const std::filesystem::path& file) { return Scenario({{.file = file}}); }

Scenario Scenario::build(const std::vector<Arrow>& arrows) {
  return Scenario({{.file = "the scenario",
                    .text = "game: {}",
                    .topology = "the arrows",
                    .topology_text = as_topology(arrows)}});
}

Scenario Scenario::resume(const std::filesystem::path& folder) {
  return Scenario(Recipe{.resumed = folder});
}

Scenario Scenario::with(const std::string& key, const std::string& value) const {
  if (recipe_->resumed) throw std::invalid_argument("a resumed run keeps its settings");
  Recipe recipe = *recipe_;
  recipe.source.settings.push_back(key + '=' + value);
  return Scenario(std::move(recipe));
}

Scenario Scenario::with_gradient(const std::string& player, Gradient gradient) const {
  if (!gradient) throw std::invalid_argument("the gradient of player " + player + " is empty");
  Recipe recipe = *recipe_;
  recipe.gradients[player] = std::move(gradient);
  return Scenario(std::move(recipe));
}

Summary Scenario::run() const { return run({}); }

Summary Scenario::run(const RunOptions& options) const try {
  nashnet::RunOptions settings = internal(options);
  std::mutex gradient_mutex;
  for (const auto& [player, gradient] : recipe_->gradients) {
    // One copy of the function, so that it may have state.
    settings.costs[player] =
        cost_from_gradient([&gradient_mutex, shared = std::make_shared<Gradient>(gradient)](
                               VectorView x, std::span<double> own) {
          const std::scoped_lock lock(gradient_mutex);
          (*shared)(x, own);
        });
  }
  CallerObserver observer;
  observer.on_progress = options.on_progress;
  settings.observers = {&observer};
  Log log(
      {.to_stderr = false, .on_message = [&options](LogLevel /*level*/, std::string_view message) {
         if (options.on_log) options.on_log(message);
       }});
  const RunResult result = recipe_->resumed ? nashnet::resume(*recipe_->resumed, settings, log)
                                            : nashnet::run(recipe_->source, settings, log);
  return published(result.summary, std::move(observer.warnings));
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

void join(const JoinOptions& options, Gradient gradient) try {
  if (!gradient || options.player.empty()) throw InputError("join needs a player and its gradient");
  Logger silent;
  join_run({.coordinator = options.coordinator,
            .player = options.player,
            .private_cost = cost_from_gradient(std::move(gradient)),
            .bind = options.bind,
            .advertise = options.advertise,
            .wait = options.wait},
           {.file = options.key_file}, silent);
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

void register_method(MethodDefinition definition) try {
  nashnet::register_method(std::make_shared<UserMethodKind>(std::move(definition)));
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

void load_plugin(const std::filesystem::path& file) try {
  load_shared_library(file);
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

}  // namespace nashnet::api
