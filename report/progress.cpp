#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <bit>
#include <cmath>
#include <cstdio>
#include <map>
#include <numbers>

#include "report/forecast.hpp"
#include "report/observers.hpp"
#include "report/released_fields.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

/// What both displays of progress do with events and warnings.
class Progress : public Observer {
 public:
  Progress(const StopOptions& stop, Log& destination) : log(destination), forecast(stop) {}

  /// Logs the first events of each kind and then ever fewer, as cyclic swaps bring thousands.
  void on_event(const Event& event) final {
    constexpr std::uint64_t kAlwaysShown = 16;
    forecast.note(event);
    const std::uint64_t count = ++counts_[event.kind];
    if (count <= kAlwaysShown) {
      log.info("round {}: {}", event.round, event.text);
    } else if (std::has_single_bit(count)) {
      log.info("round {}: {} ({} of these so far)", event.round, event.text, count);
    } else {
      log.debug("round {}: {}", event.round, event.text);
    }
  }
  void on_warning(const std::string& warning) final { log.warn("{}", warning); }

 protected:
  Log& log;
  Forecast forecast;

 private:
  std::map<Event::Kind, std::uint64_t> counts_;
};

/// Prints a row whenever the rounds or the seconds have grown by half: a few dozen in any run.
class ProgressTable final : public Progress {
 public:
  using Progress::Progress;

  void on_sample(const Sample& sample) override {
    forecast.add(sample);
    unprinted_ = sample;
    if (sample.round >= next_round_ || sample.elapsed >= next_time_) print_latest();
  }

  void on_finish(const Summary& /*summary*/) override { print_latest(); }

 private:
  static constexpr Round kMinRoundsApart = 10;
  static constexpr Seconds kMinTimeApart{10};
  static constexpr int kRowsPerHeading = 30;

  void print_latest() {
    if (!unprinted_) return;
    const Sample& sample = *unprinted_;
    if (log.options().format == "json") {
      log.write_progress(sample_json(sample));
    } else {
      print_row(sample);
    }
    next_round_ = sample.round + std::max(kMinRoundsApart, sample.round / 2);
    next_time_ = sample.elapsed + std::max(kMinTimeApart, sample.elapsed / 2);
    unprinted_.reset();
  }

  void print_row(const Sample& sample) {
    if (rows_++ % kRowsPerHeading == 0) {
      log.info("    round    residual  disagreement  xi movement   seconds     time left");
    }
    const std::optional<Seconds> left = forecast.time_left();
    log.info("{:>9}  {:>10.3e}  {:>12.3e}  {:>11.3e}  {:>8.2f}  {:>12}", sample.round,
             sample.residual, sample.disagreement, released::xi_movement(sample),
             sample.elapsed.count(), left ? duration_text(*left) : "-");
  }

  std::optional<Sample> unprinted_;
  Round next_round_ = 0;
  Seconds next_time_{0};
  int rows_ = 0;
};

std::size_t terminal_columns() {
  constexpr std::size_t kUsual = 80;
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : kUsual;
}

/// One line that is drawn over and over. The log wipes it before each line of its own.
class ProgressLine final : public Progress {
 public:
  using Progress::Progress;

  void on_sample(const Sample& sample) override {
    forecast.add(sample);
    if (sample.elapsed < next_time_) return;
    next_time_ = sample.elapsed + kRedrawEvery;
    draw(fmt::format("round {}  residual {:.1e}{}  disagreement {:.1e}", sample.round,
                     sample.residual, outlook(), sample.disagreement));
  }

  void on_finish(const Summary& /*summary*/) override { draw(""); }

 private:
  static constexpr Seconds kRedrawEvery{0.1};

  [[nodiscard]] std::string outlook() const {
    std::string text;
    if (const double rate = forecast.rate().value_or(0); rate != 0) {
      text += fmt::format("  {} 10x in {:.0f} rounds", rate > 0 ? "falls" : "grows",
                          std::ceil(std::numbers::ln10 / std::abs(rate)));
    }
    if (const auto left = forecast.time_left()) text += "  " + duration_text(*left) + " left";
    return text;
  }

  /// A line that wrapped could not be drawn over, so whole fields are dropped in a narrow window.
  static void draw(std::string line) {
    const std::size_t columns = terminal_columns();
    if (line.size() >= columns) line.resize(std::min(line.rfind("  ", columns - 1), columns - 1));
    std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
  }

  Seconds next_time_{0};
};

}  // namespace

std::unique_ptr<Observer> make_progress_log(const Scenario& scenario, Log& log) {
  if (log.wants_live_progress()) return std::make_unique<ProgressLine>(scenario.stop, log);
  return std::make_unique<ProgressTable>(scenario.stop, log);
}

}  // namespace nashnet
