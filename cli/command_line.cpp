// The only file that knows CLI11, which is slow to compile.

#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <functional>
#include <iostream>
#include <string>

#include "api/agent.hpp"
#include "api/injection.hpp"
#include "api/run.hpp"
#include "api/tools.hpp"
#include "cli/commands.hpp"
#include "cli/plugins.hpp"
#include "core/error.hpp"
#include "report/comparison.hpp"

namespace nashnet {
namespace {

class CommandLine {
 public:
  CommandLine(const Invocation& invocation, std::optional<Log>& log)
      : invocation_(invocation), log_(log), run_{.agent_executable = invocation.executable} {
    app_.set_version_flag("--version", "nashnet " NASHNET_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Example:\n  nashnet init game && nashnet run game/scenario.yaml\n\n"
        "Exit codes: 0 done, 1 no equilibrium, 2 bad input, 3 a process or the network failed.");
    add_run();
    add_compare();
    add_check();
    add_init();
    add_graph();
    add_report();
    add_resume();
    add_inject();
    add_coordinator();
    add_agent();
    add_keygen();
    add_pack();
  }

  int run() {
    try {
      app_.parse(static_cast<int>(invocation_.arguments.size()), invocation_.arguments.data());
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      throw InputError(std::string(error.what()) + "; see `" + help_command() + "`");
    }
    if (!chosen_) {
      std::cerr << app_.help();
      return exit_code::kBadInput;
    }
    log_.emplace(log_options_);
    load_plugins(plugins_, invocation_);
    return chosen_();
  }

 private:
  using Command = CLI::App;

  int run_scenario() {
    return run_command(
        [this](const RunOptions& options) { return nashnet::run(scenario_, options, *log_); }, run_,
        as_json_, *log_);
  }

  void add_run() {
    Command& command =
        add(app_, "run", "Find the equilibrium, with one process for each player on this machine",
            "run scenario.yaml --topology ring.dot --set stop.tolerance=1e-6",
            [this] { return run_scenario(); });
    add_new_run_flags(command);
  }

  void add_compare() {
    Command& command = add(
        app_, "compare", "Run every combination of some settings; tabulate and plot them together",
        "compare scenario.yaml --vary method.name=consensus,relay,flood --vary network.loss=0,0.2",
        [this] { return compare_command(scenario_, variations_, run_, as_json_, *log_); });
    add_scenario_flags(command);
    option(command, "--vary", "KEY=V1,V2", variations_,
           "A key and its values. Runs that differ only in a seed, as by network.seed=1..10, are "
           "drawn as one")
        .allow_extra_args(false)
        ->required();
    add_out_flag(command, "DIR", "A new or empty folder. Default: a new one under runs/");
    command.add_flag("--json", as_json_, "Print each run's settings and result, not the table");
  }

  void add_coordinator() {
    Command& command =
        add(app_, "coordinator", "The same as run, but wait for agents that are started elsewhere",
            "coordinator scenario.yaml --listen 0.0.0.0:5555 --key team.key",
            [this] { return run_scenario(); });
    add_new_run_flags(command);
    add_listen_flags(command).required();
  }

  void add_resume() {
    Command& command =
        add(app_, "resume", "Go on with a run from its last checkpoint",
            "resume runs/20260131-120000", [this] {
              return run_command(
                  [this](const RunOptions& options) { return resume(path_, options, *log_); }, run_,
                  as_json_, *log_);
            });
    command.add_option("DIR", path_, "The run's folder")->type_name("")->required();
    add_plugin_flag(command);
    add_watch_flags(command);
    add_listen_flags(command);
  }

  void add_agent() {
    Command& command = add(app_, "agent", "Play one player, or several, for a coordinator",
                           "agent --coordinator 10.0.0.1:5555 --key team.key",
                           [this] { return agent_command(agent_, run_.key, path_, *log_); });
    option(command, "--coordinator", "HOST:PORT", agent_.coordinator, "Where it listens")
        .required();
    auto& player = option(command, "--player", "NAME", agent_.player, "Default: any free player");
    auto& cost = option(command, "--cost", "FILE", path_, "The cost of a private player");
    cost.needs(&player);
    command
        .add_option_function<std::uint32_t>(
            "--players", [this](std::uint32_t count) { agent_.players = count; },
            "Play up to this many in this process")
        ->type_name("K")
        ->check(CLI::Range(1U, 1'000'000U).description(""))
        ->excludes(&cost);
    add_plugin_flag(command);
    add_key_flags(command, run_.key);
    option(command, "--bind", "HOST[:PORT]", agent_.bind,
           "Where to listen for in-neighbours. Default: any port, on loopback if the coordinator "
           "is there and else on all addresses");
    option(command, "--advertise", "HOST[:PORT]", agent_.advertise,
           "Where they reach it. Default: the address from which it reaches the coordinator");
    add_wait_flag(command, "For the coordinator's first answer. Default: 30",
                  [this](double seconds) { agent_.wait = Seconds{seconds}; });
    command.add_option_function<int>("--parent", [this](int pid) { agent_.parent = pid; })
        ->group("");
  }

  void add_check() {
    Command& command =
        add_printing(app_, "check", "Run nothing; report on the game, the graph and the gains",
                     "check scenario.yaml", [this] { return check(scenario_, as_json_, *log_); });
    add_scenario_flags(command);
    command.add_flag("--json", as_json_, "Print JSON");
  }

  void add_init() {
    Command& command =
        add_printing(app_, "init", "Write a commented scenario and topology to start from",
                     "init game --example charging",
                     [this] { return init(path_.empty() ? "." : path_, example_); });
    command.add_option("--example", example_, "Start from this one of the examples")
        ->type_name("NAME");
    command.add_option("DIR", path_, "Default: the current folder")->type_name("");
  }

  void add_graph() {
    Command& graph = *app_.add_subcommand("graph", "Describe, make or convert a topology");
    graph.require_subcommand(1)->footer("Example:\n  nashnet graph info network.graphml");

    Command& info = add_printing(graph, "info", "Describe a topology file",
                                 "graph info weights.csv --matrix-rows listeners",
                                 [this] { return graph_info(topology_, as_json_, *log_); });
    add_topology_flags(info);
    info.add_flag("--json", as_json_, "Print JSON");

    Command& make = add_printing(graph, "make", "Print a strongly connected topology",
                                 "graph make random --nodes 20 --seed 7 > random.dot",
                                 [this] { return graph_make(recipe_, to_); });
    option(make, "KIND", "", recipe_.kind,
           "ring, complete, exponential, grid, random or unbalanced")
        .required();
    option(make, "--nodes", "N", recipe_.nodes, "How many players").required();
    option(make, "--seed", "S", recipe_.seed, "For the random kinds. Default: 1");

    Command& convert = add_printing(graph, "convert", "Print a topology as DOT or an edge list",
                                    "graph convert network.gml --to edges",
                                    [this] { return graph_convert(topology_, to_, *log_); });
    add_topology_flags(convert);
    for (Command* each : {&make, &convert}) {
      option(*each, "--to", "", to_, "Default: dot").check(CLI::IsMember({"dot", "edges"}));
    }
  }

  void add_report() {
    Command& command =
        add_printing(app_, "report", "Draw the report of one run, or of several in the same plots",
                     "report runs/alpha-2 runs/alpha-10 --out both.html", [this] {
                       return write_report({paths_.begin(), paths_.end()}, run_.out).string();
                     });
    option(command, "DIR", "", paths_, "The runs' folders").required();
    add_out_flag(command, "FILE", "The page to write");
  }

  void add_inject() {
    Command& command = add_printing(app_, "inject", "Swap the topology of a run that is going on",
                                    "inject ring.dot --run runs/20260131-120000", [this] {
                                      const Round round = inject(topology_, target_, *log_);
                                      return fmt::format("The players use {} from round {}.",
                                                         topology_.file.string(), round);
                                    });
    add_topology_flags(command);
    option(command, "--run", "DIR", target_.run, "The folder that the run is writing");
    option(command, "--coordinator", "HOST:PORT", target_.coordinator, "Or where it listens");
    add_key_flag(command, target_.key);
  }

  void add_keygen() {
    Command& command =
        add_printing(app_, "keygen", "Make the secret that a coordinator and its agents share",
                     "keygen team.key", [this] { return keygen(path_, if_missing_); });
    option(command, "FILE", "", path_, "Where to write it").required();
    command.add_flag("--if-missing", if_missing_, "Keep a key that is there already");
  }

  void add_pack() {
    Command& command = add_printing(
        app_, "pack", "Copy a scenario and all that it reads; print how many players it has",
        "pack scenario.yaml --out inputs", [this] { return pack(scenario_, *run_.out, *log_); });
    add_scenario_flags(command);
    add_out_flag(command, "DIR", "A new folder").required();
  }

  void add_scenario_flags(Command& command) {
    option(command, "SCENARIO", "", scenario_.file, "A YAML or JSON file").required();
    on_text(command, "--topology", "FILE", "Replaces the scenario's topology file",
            [this](const std::string& file) { scenario_.topology = file; });
    add_setting(command, "--set", "KEY=VALUE", "", "Changes a key, such as runtime.engine=inline");
    add_setting(command, "--method", "NAME",
                "method.name=", "consensus, adaptive, relay, flood, aggregate or gradient-play");
    add_setting(command, "--alpha", "A", "method.alpha=", "A number, auto or theorem");
    add_setting(command, "--step", "H", "method.step=", "A number or auto");
    add_setting(command, "--rounds", "N", "stop.rounds=", "Play exactly this many rounds");
    add_setting(command, "--tolerance", "T", "stop.tolerance=", "Default: 1e-9");
    add_plugin_flag(command);
  }

  void add_plugin_flag(Command& command) {
    on_text(command, "--plugin", "FILE", "Adds the methods of a Python file or a shared library",
            [this](const std::string& file) { plugins_.push_back(file); })
        .trigger_on_parse();
  }

  /// Settings are applied in the order in which they were typed, so the last one wins.
  void add_setting(Command& command, const char* flag, const char* type, const char* key,
                   const char* help) {
    on_text(command, flag, type, help, [this, key](const std::string& value) {
      scenario_.settings.push_back(key + value);
    }).trigger_on_parse();
  }

  void add_new_run_flags(Command& command) {
    add_scenario_flags(command);
    add_out_flag(command, "DIR", "A new or empty folder. Default: a new one under runs/");
    add_watch_flags(command);
  }

  void add_watch_flags(Command& command) {
    command.add_flag("--json", as_json_, "Print result.json in place of the summary");
    option(command, "--monitor", "[HOST:]PORT", run_.monitor,
           "Serve the live page, /status, /healthz and /metrics");
    option(command, "--monitor-name", "NAME", run_.monitor_names,
           "Another host name that it answers to, as behind a proxy")
        .allow_extra_args(false);
    command.add_flag("--hold", run_.hold,
                     "Once converged, wait for `nashnet inject` until stopped");
  }

  CLI::Option& add_listen_flags(Command& command) {
    auto& listen = option(command, "--listen", "HOST:PORT", run_.listen, "Wait for agents here");
    add_key_flags(command, run_.key);
    add_wait_flag(command, "For a missing agent, after the last came. Default: runtime.timeout",
                  [this](double seconds) { run_.wait = Seconds{seconds}; });
    return listen;
  }

  void add_topology_flags(Command& command) {
    option(command, "FILE", "", topology_.file, "A topology").required();
    option(command, "--format", "NAME", topology_.format,
           "dot, graphml, gexf, gml, gdf, tgf, dl, mtx, pajek, json, matpower, tntp, edges, matrix "
           "or adjlist. Default: detected");
    option(command, "--sheet", "NAME", topology_.data.sheet, "The sheet of an .xlsx workbook");
    option(command, "--variable", "NAME", topology_.data.variable,
           "The variable of a .mat or .npz file");
    on_text(command, "--header", "",
            "Whether a table's first row holds headings. Default: detected",
            [this](const std::string& value) { topology_.data.header = value == "true"; })
        .check(CLI::IsMember({"true", "false"}));
    on_text(command, "--decimal", "", "The decimal mark in numbers like 1.200. Default: detected",
            [this](const std::string& mark) {
              topology_.data.decimal = mark == "point" ? DecimalMark::kPoint : DecimalMark::kComma;
            })
        .check(CLI::IsMember({"point", "comma"}));
    on_text(command, "--matrix-rows", "", "What the rows of a matrix are. Default: senders",
            [this](const std::string& rows) {
              topology_.matrix_rows =
                  rows == "senders" ? MatrixRows::kSenders : MatrixRows::kListeners;
            })
        .check(CLI::IsMember({"senders", "listeners"}));
    command.add_flag("--undirected", topology_.undirected, "Make every edge both arrows");
    command.add_flag("--unit-weights", topology_.unit_weights, "Give every arrow the weight 1");
    command.add_flag("--largest-component", topology_.largest_component,
                     "Keep only the largest strongly connected part");
  }

  CLI::Option& add_out_flag(Command& command, const char* type, const char* help) {
    return on_text(command, "--out", type, help,
                   [this](const std::string& out) { run_.out = out; });
  }

  static void add_key_flag(Command& command, KeyOptions& key) {
    option(command, "--key", "FILE", key.file, "From `nashnet keygen`").envname("NASHNET_KEY_FILE");
  }

  static void add_key_flags(Command& command, KeyOptions& key) {
    add_key_flag(command, key);
    command.add_flag("--insecure", key.insecure, "Listen beyond loopback with no key");
  }

  static void add_wait_flag(Command& command, const char* help,
                            const std::function<void(const double&)>& take) {
    command.add_option_function<double>("--wait", take, help)
        ->type_name("SECONDS")
        ->check(CLI::Range(0.001, 1e9).description(""));
  }

  template <typename Value>
  static CLI::Option& option(Command& command, const char* name, const char* type, Value& value,
                             const char* help) {
    return *command.add_option(name, value, help)->type_name(type);
  }

  static CLI::Option& on_text(Command& command, const char* name, const char* type,
                              const char* help,
                              const std::function<void(const std::string&)>& take) {
    return *command.add_option_function<std::string>(name, take, help)->type_name(type);
  }

  Command& add(Command& parent, const char* name, const char* purpose, const std::string& example,
               const std::function<int()>& action) {
    Command& command = *parent.add_subcommand(name, purpose);
    command.footer("Example:\n  nashnet " + example);
    command.callback([this, action] { chosen_ = action; });
    option(command, "--log-format", "", log_options_.format, "Default: text")
        .check(CLI::IsMember({"text", "json"}))
        ->group("Logging");
    command.add_flag("-q,--quiet", log_options_.quiet, "Only warnings and errors")
        ->group("Logging");
    command.add_flag("-v,--verbose", log_options_.verbose, "More detail")->group("Logging");
    return command;
  }

  Command& add_printing(Command& parent, const char* name, const char* purpose,
                        const std::string& example, const std::function<std::string()>& text) {
    return add(parent, name, purpose, example, [text] {
      print(text());
      return exit_code::kSuccess;
    });
  }

  [[nodiscard]] std::string help_command() const {
    std::string words = "nashnet";
    for (const Command* command = &app_; !command->get_subcommands().empty();) {
      command = command->get_subcommands().front();
      words += ' ' + command->get_name();
    }
    return words + " --help";
  }

  Command app_{
      "Finds the Nash equilibrium of a game whose players hear each other over a directed graph.",
      "nashnet"};
  std::function<int()> chosen_;
  const Invocation& invocation_;
  std::optional<Log>& log_;

  // Only one command runs, so they share what their flags fill.
  LogOptions log_options_;
  ScenarioSource scenario_;
  RunOptions run_;
  AgentOptions agent_;
  TopologyOptions topology_;
  InjectionTarget target_;
  GraphRecipe recipe_;
  std::filesystem::path path_;
  std::vector<std::string> paths_;
  std::vector<std::string> plugins_;
  std::vector<std::string> variations_;
  std::string to_ = "dot";
  std::string example_;
  bool as_json_ = false;
  bool if_missing_ = false;
};

}  // namespace

int run_command_line(const Invocation& invocation, std::optional<Log>& log) {
  return CommandLine(invocation, log).run();
}

}  // namespace nashnet
