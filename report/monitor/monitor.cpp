#include "report/monitor/monitor.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>

#include "report/monitor/run_view.hpp"
#include "report/page.hpp"
#include "report/run_files.hpp"

namespace nashnet {
namespace {

using Clock = std::chrono::steady_clock;

/// A page asks twice a second, so one that has been silent for longer than this is closed.
constexpr std::chrono::seconds kPageTimeout{2};
constexpr std::streamsize kLargestPiece = 1 << 19;
constexpr std::string_view kText = "text/plain; charset=utf-8";

/// The next piece of a file that only grows, from the offset in a query such as "from=4096".
std::string piece_of(const std::filesystem::path& file, std::string_view query) {
  constexpr std::string_view kFrom = "from=";
  std::streamoff offset = 0;
  if (query.starts_with(kFrom)) std::from_chars(query.begin() + kFrom.size(), query.end(), offset);
  std::ifstream stream(file, std::ios::binary);
  std::string piece;
  stream.seekg(offset);
  if (stream.peek() == EOF) return piece;
  piece.resize(kLargestPiece);
  piece.resize(static_cast<std::size_t>(stream.read(piece.data(), kLargestPiece).gcount()));
  return piece;
}

std::int64_t unix_milliseconds() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
}

class Monitor final : public Observer {
 public:
  Monitor(boost::asio::io_context& loop, const HttpAddress& address,
          const std::filesystem::path& folder, const Scenario& scenario,
          std::function<LiveStatus()> status, Logger& log)
      : folder_(folder),
        names_(scenario.graph.names()),
        live_status_(std::move(status)),
        view_{.run = run_name(folder),
              .started = unix_milliseconds(),
              .layout = scenario.game.layout,
              .forecast = Forecast(scenario.stop)},
        server_(loop, address, [this](std::string_view target) { return serve(target); }) {
    log.info("serving the live page at {}", server_.url());
  }

  /// The run has ended, so an open page gets a moment to fetch the verdict.
  ~Monitor() override {
    if (!view_.summary || Clock::now() > page_expected_until_) return;
    server_.linger(kPageTimeout, [this] { return page_has_result_; });
  }

  void on_sample(const Sample& sample) override {
    view_.forecast.add(sample);
    view_.sample = sample;
  }

  void on_event(const Event& event) override {
    view_.forecast.note(event);
    if (event.kind == Event::Kind::kHold) view_.held_at = event.round;
  }

  void on_finish(const Summary& summary) override {
    refreshed();
    view_.summary = summary;
  }

 private:
  std::optional<HttpContent> serve(std::string_view target) {
    const std::string_view path = target.substr(0, target.find('?'));
    if (path == "/") return HttpContent{"text/html; charset=utf-8", page_html({})};
    if (path == "/healthz") return HttpContent{kText, "ok\n"};
    if (path == "/status") return HttpContent{"application/json", status_json(refreshed())};
    if (path == "/metrics") {
      return HttpContent{"text/plain; version=0.0.4; charset=utf-8", metrics_text(refreshed())};
    }
    // No other file of the folder is served: it also holds the players' costs.
    for (const std::string_view file : run_files::kDrawn) {
      if (path != "/files/" + std::string(file)) continue;
      const std::string_view query = target.substr(std::min(path.size() + 1, target.size()));
      std::string piece = piece_of(folder_ / file, query);
      page_expected_until_ = Clock::now() + kPageTimeout;
      page_has_result_ |=
          file == run_files::kResult && view_.summary && std::ssize(piece) < kLargestPiece;
      return HttpContent{kText, std::move(piece)};
    }
    return std::nullopt;
  }

  const RunView& refreshed() {
    if (view_.summary) return view_;  // The engine may be gone.
    view_.live = live_status_();
    // An engine that has not started knows of no agents yet.
    std::vector<AgentInfo>& agents = view_.live.agents;
    agents.resize(names_.size());
    for (PlayerIndex player = 0; player < names_.size(); ++player) {
      agents[player].name = names_[player];
    }
    return view_;
  }

  std::filesystem::path folder_;
  std::vector<std::string> names_;
  std::function<LiveStatus()> live_status_;
  RunView view_;
  Clock::time_point page_expected_until_;
  bool page_has_result_ = false;
  HttpServer server_;
};

}  // namespace

std::unique_ptr<Observer> make_monitor(boost::asio::io_context& loop, const HttpAddress& address,
                                       const std::filesystem::path& folder,
                                       const Scenario& scenario, std::function<LiveStatus()> status,
                                       Logger& log) {
  return std::make_unique<Monitor>(loop, address, folder, scenario, std::move(status), log);
}

}  // namespace nashnet
