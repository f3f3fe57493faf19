// The module nashnet._core. It passes text and arrays; python/nashnet/ makes them comfortable.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "api/run.hpp"
#include "api/tools.hpp"
#include "api/value_cost.hpp"
#include "cli/program.hpp"
#include "core/error.hpp"
#include "python/arrays.hpp"
#include "python/methods.hpp"
#include "report/documents.hpp"
#include "report/sweep.hpp"

namespace nashnet::python {
namespace {

using Path = std::filesystem::path;
using Clock = std::chrono::steady_clock;

/// How long a run that was told to stop may take for its checkpoint.
constexpr Seconds kCheckpointGrace{0.4};

template <typename Value>
Value get(nb::handle object, const char* name) {
  return nb::cast<Value>(object.attr(name));
}

/// From a `Source` of nashnet/_scenario.py.
ScenarioSource source_of(nb::handle from) {
  return {.file = get<Path>(from, "file"),
          .text = get<std::optional<std::string>>(from, "text"),
          .topology = get<std::optional<Path>>(from, "topology"),
          .settings = get<std::vector<std::string>>(from, "settings")};
}

/// From a `FunctionCost` of nashnet/_costs.py, which outlives the run.
CostMaker cost_of(nb::handle from) {
  const CostFunction value = [from](VectorView x) {
    const nb::gil_scoped_acquire lock;
    return nb::cast<double>(from.attr("value")(to_numpy(x)));
  };
  const api::Gradient gradient = [from](VectorView x, std::span<double> own) {
    const nb::gil_scoped_acquire lock;
    std::ranges::copy(to_vector(from.attr("gradient")(to_numpy(x), own.size())), own.begin());
  };
  if (!get<bool>(from, "has_value")) return cost_from_gradient(gradient);
  return cost_from_function(value, get<bool>(from, "has_gradient") ? gradient : nullptr);
}

std::map<std::string, CostMaker> costs_of(const nb::dict& from) {
  std::map<std::string, CostMaker> costs;
  for (const auto [player, cost] : from) costs[nb::cast<std::string>(player)] = cost_of(cost);
  return costs;
}

/// Reports to a `Watcher` of nashnet/_run.py, and asks it whether to stop.
class Watcher final : public Observer {
 public:
  explicit Watcher(nb::handle watcher) : watcher_(watcher) {}

  void on_sample(const Sample& sample) override {
    const nb::gil_scoped_acquire lock;
    watcher_.attr("on_sample")(sample_json(sample), sample.series, to_numpy(sample.decisions));
  }
  void on_warning(const std::string& warning) override {
    const nb::gil_scoped_acquire lock;
    watcher_.attr("on_warning")(valid_utf8(warning));
  }

  std::optional<std::string> poll_stop() {
    if (stopped_at_) {
      if (Clock::now() - *stopped_at_ < kCheckpointGrace) return std::nullopt;
    } else {
      const nb::gil_scoped_acquire lock;
      if (!nb::cast<bool>(watcher_.attr("should_stop")())) return std::nullopt;
      stopped_at_ = Clock::now();
    }
    return "Python";
  }

 private:
  nb::handle watcher_;
  std::optional<Clock::time_point> stopped_at_;
};

/// With no `source`, it resumes the run in the folder `out`.
RunResult play(nb::handle source, nb::handle from, const nb::dict& costs, nb::handle observer) {
  Watcher watcher(observer);
  const auto out = get<std::optional<Path>>(from, "out");
  const RunOptions options{
      .engine = get<std::string>(from, "engine") == "inline" ? Engine::kInline : Engine::kProcesses,
      .writes_folder = out.has_value(),
      .out = out,
      .monitor = get<std::string>(from, "monitor"),
      .agent_executable = get<Path>(from, "executable"),
      .costs = costs_of(costs),
      .observers = {&watcher},
      .poll_stop = [&watcher] { return watcher.poll_stop(); }};
  const auto scenario = source.is_none() ? std::nullopt : std::optional(source_of(source));

  const nb::gil_scoped_release unlocked;
  Log log({.to_stderr = false});
  return scenario ? run(*scenario, options, log) : resume(out.value(), options, log);
}

/// From (settings, result, folder) for each run. Returns the table, and writes the joint report.
std::string tabulate(const nb::list& from, const std::string& out) {
  std::vector<ComparedRun> runs;
  for (const nb::handle each : from) {
    ComparedRun& run = runs.emplace_back();
    for (const auto [key, value] : nb::cast<nb::dict>(each[0])) {
      run.settings.push_back({nb::cast<std::string>(key), nb::cast<std::string>(value)});
    }
    run.summary = nb::cast<const RunResult&>(each[1]).summary;
    run.folder = nb::cast<std::string>(each[2]);
  }
  const nb::gil_scoped_release unlocked;
  if (!out.empty()) write_sweep(out, runs);
  return sweep_text(runs);
}

std::string check_scenario(nb::handle from, const nb::dict& functions) {
  const ScenarioSource source = source_of(from);
  const std::map<std::string, CostMaker> costs = costs_of(functions);
  const nb::gil_scoped_release unlocked;
  Logger silent;
  return check(source, /*as_json=*/true, silent, costs);
}

std::string describe_graph(nb::handle from) {
  const ScenarioSource source = source_of(from);
  const nb::gil_scoped_release unlocked;
  Logger silent;
  return graph_info(first_topology(source), /*as_json=*/true, silent);
}

std::vector<std::string> player_names(nb::handle from) {
  const ScenarioSource source = source_of(from);
  const nb::gil_scoped_release unlocked;
  return read_topology(first_topology(source)).graph.names();
}

int command_line(const nb::list& words, const Path& executable, nb::handle load) {
  std::vector<const char*> arguments;
  for (const nb::handle word : words) arguments.push_back(nb::cast<nb::bytes>(word).c_str());
  const auto load_python = [load](const Path& file) {
    const nb::gil_scoped_acquire lock;
    const auto problem = nb::cast<std::string>(load(file));
    if (!problem.empty()) throw InputError(problem);
  };
  const nb::gil_scoped_release unlocked;
  return run_program(
      {.arguments = arguments, .executable = executable, .load_python = load_python});
}

void translate(const std::exception_ptr& thrown, void* /*unused*/) try {
  std::rethrow_exception(thrown);
} catch (const InputError& error) {
  PyErr_SetString(PyExc_ValueError, valid_utf8(error.what()).c_str());
}

}  // namespace
}  // namespace nashnet::python

NB_MODULE(_core, module) {
  namespace python = nashnet::python;
  // A traceback that outlives the module may hold a player, which is no leak of ours.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(&python::translate);
  module.attr("version") = NASHNET_VERSION;
  nanobind::class_<nashnet::RunResult>(module, "RunResult")
      .def("json", [](const nashnet::RunResult& result) {
        return result.earlier_result.value_or(summary_json(result.summary));
      });
  module.def("refusal",
             [](const std::string& message) { return nashnet::RunResult{{.message = message}}; });
  module.def("tabulate", &python::tabulate);
  module.def("play", &python::play, nanobind::arg().none(), nanobind::arg(), nanobind::arg(),
             nanobind::arg());
  module.def("check", &python::check_scenario);
  module.def("graph_info", &python::describe_graph);
  module.def("player_names", &python::player_names);
  module.def("command_line", &python::command_line);
  python::bind_methods(module);
}
