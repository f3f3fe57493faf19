#include <fmt/core.h>

#include "core/error.hpp"
#include "core/method/registry.hpp"
#include "report/documents.hpp"
#include "report/journal.hpp"
#include "report/large_run.hpp"
#include "report/observers.hpp"
#include "report/page.hpp"
#include "report/released_fields.hpp"
#include "report/run_files.hpp"
#include "report/text.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

Journal::Shape trace_shape(const std::vector<std::string>& series) {
  std::string header =
      "round,time,seconds,residual,disagreement,violation,xi_movement,scale,messages,bytes";
  for (const std::string& name : series) header += ',' + name;
  return {header, 10 + series.size()};
}

std::string trace_row(const Sample& sample, const std::vector<std::string>& series) {
  std::string row = fmt::format(
      "{},{:.12g},{:.6f},{},{},{},{},{},{},{}", sample.round, sample.time, sample.elapsed.count(),
      exact_number(sample.residual), exact_number(sample.disagreement),
      exact_number(sample.violation), exact_number(released::xi_movement(sample)),
      exact_number(sample.scale), sample.traffic.messages, sample.traffic.bytes);
  for (const std::string& name : series) {
    (row += ',') += exact_number(value_or(sample.series, name, kNotANumber));
  }
  return row;
}

/// A name always follows a prefix, so that no spreadsheet takes it for a formula. The coordinate
/// is part of the prefix, so that no two columns are alike whatever the names.
Journal::Shape players_shape(const Scenario& scenario) {
  const Layout& layout = scenario.game.layout;
  const bool has_references = !scenario.game.plants.empty();
  std::string decisions;
  std::string xi;
  std::string references;
  std::size_t cells = 2;
  for (const PlayerIndex player : traced_players(layout)) {
    const std::string& name = scenario.graph.names()[player];
    const std::size_t size = layout.block(player).size;
    for (std::size_t coordinate = 1; coordinate <= size; ++coordinate) {
      const std::string suffix = size == 1 ? "_" + name : fmt::format("{}_{}", coordinate, name);
      decisions += ',' + csv_cell('x' + suffix);
      if (has_references) references += ',' + csv_cell('r' + suffix);
    }
    cells += 1 + (has_references ? 2 : 1) * size;
    xi += ',' + csv_cell("xi_" + name);
  }
  return {"round,time" + decisions + xi + references, cells};
}

std::string players_row(const Sample& sample, const Layout& layout) {
  std::string row = fmt::format("{},{:.12g}", sample.round, sample.time);
  const std::vector<PlayerIndex> players = traced_players(layout);
  const auto append = [&](const Vector& joint) {
    for (const PlayerIndex player : players) {
      for (const double value : layout.block(player).of(joint)) (row += ',') += exact_number(value);
    }
  };
  append(sample.decisions);
  for (const PlayerIndex player : players) {
    (row += ',') += exact_number(released::xi(sample.player_series[player]));
  }
  if (!sample.references.empty()) append(sample.references);
  return row;
}

Journal::Shape topologies_shape(const Scenario& scenario) {
  std::size_t arrows = scenario.graph.arrows().size();
  for (const Swap& swap : scenario.schedule.swaps) {
    arrows = std::max(arrows, swap.graph.arrows().size());
  }
  return {.cells = 1 + 3 * arrows};
}

class Recorder final : public Observer {
 public:
  Recorder(const std::filesystem::path& folder, const Scenario& scenario,
           std::optional<Round> resume_from, Logger& log)
      : log_(log),
        folder_(folder),
        layout_(scenario.game.layout),
        series_(method_kind(scenario.method.name)->traced_series()),
        trace_(folder / run_files::kTrace, trace_shape(series_), resume_from),
        players_(folder / run_files::kPlayers, players_shape(scenario), resume_from),
        events_(folder / run_files::kEvents, {}, resume_from),
        topologies_(folder / run_files::kTopologies, topologies_shape(scenario), resume_from) {
    write_atomically(folder / run_files::kDescription, description_json(scenario));
    if (!topologies_.latest()) record_topology(0, scenario.graph);
    if (resume_from) remove_result();
  }

  void on_sample(const Sample& sample) override {
    // After a resume, the two files may end at different rounds.
    if (std::min(trace_.latest(), players_.latest()) >= sample.round) return;
    sample_ = sample;
    if (trace_.latest() < sample.round)
      trace_.offer(sample.round, [this] { return trace_row(sample_, series_); });
    if (players_.latest() < sample.round)
      players_.offer(sample.round, [this] { return players_row(sample_, layout_); });
  }

  void on_event(const Event& event) override {
    events_.offer(event.round, [row = event_json(event)] { return row; });
    if (event.graph) record_topology(event.round, *event.graph);
  }

  void on_finish(const Summary& summary) override {
    for (Journal* journal : {&trace_, &players_, &events_, &topologies_}) {
      attempt([journal] { journal->finish(); });
    }
    write_atomically(folder_ / run_files::kResult, summary_json(summary), Durability::kPowerLoss);
    if (is_large() && !summary.players.empty()) {
      write_atomically(folder_ / run_files::kOverview,
                       overview_json(summary, traced_players(layout_)));
    }
    attempt([this] { write_atomically(folder_ / run_files::kReport, page_html({&folder_, 1})); });
  }

 private:
  /// For what may fail without changing the verdict.
  void attempt(const std::function<void()>& write) {
    try {
      write();
    } catch (const RunError& error) {
      log_.warn("{}", error.what());
    }
  }

  [[nodiscard]] bool is_large() const {
    return is_large_run(layout_.players(), layout_.dimension());
  }

  void record_topology(Round round, const Digraph& graph) {
    if (is_large()) return;
    topologies_.offer(round, [round, graph] { return topology_json(round, graph); });
  }

  /// The run goes on, so how it once ended is no longer true.
  void remove_result() const {
    std::error_code ignored;
    std::filesystem::remove(folder_ / run_files::kResult, ignored);
    std::filesystem::remove(folder_ / run_files::kOverview, ignored);
    std::filesystem::remove(folder_ / run_files::kReport, ignored);
  }

  Logger& log_;
  std::filesystem::path folder_;
  Layout layout_;
  std::vector<std::string> series_;
  Sample sample_;
  Journal trace_;
  Journal players_;
  Journal events_;
  Journal topologies_;
};

}  // namespace

std::unique_ptr<Observer> make_recorder(const std::filesystem::path& folder,
                                        const Scenario& scenario, std::optional<Round> resume_from,
                                        Logger& log) {
  return std::make_unique<Recorder>(folder, scenario, resume_from, log);
}

}  // namespace nashnet
