#include <algorithm>

#include "report/forecast.hpp"
#include "report/log.hpp"
#include "report/observers.hpp"
#include "report/text.hpp"
#include "tests/report/fixtures.hpp"

namespace nashnet {
namespace {

Forecast forecast_after_200_rounds(const StopOptions& stop) {
  Forecast forecast(stop);
  for (Round round = 0; round <= 200; round += 10) forecast.add(sample_at(round));
  return forecast;
}

TEST(Forecast, FindsTheRateAndTheTimeToTheTolerance) {
  const Forecast forecast = forecast_after_200_rounds({.tolerance = std::exp(-kDecay * 1200)});
  EXPECT_NEAR(forecast.rate().value(), kDecay, 1e-12);
  EXPECT_NEAR(forecast.time_left().value().count(), 10, 1e-9);
}

TEST(Forecast, EndsAtTheRoundsAskedFor) {
  EXPECT_EQ(forecast_after_200_rounds({.rounds = 5000}).rounds_left(), 4800);
  EXPECT_EQ(forecast_after_200_rounds({.max_rounds = 300}).rounds_left(), 100);
}

TEST(Forecast, PromisesNothingAfterASwapOrWhileTheErrorGrows) {
  Forecast forecast = forecast_after_200_rounds({});
  forecast.note({.kind = Event::Kind::kSwap});
  EXPECT_FALSE(forecast.rate());
  for (Round round = 201; round < 210; ++round) {
    Sample sample = sample_at(round);
    sample.residual = 1 / sample.residual;
    forecast.add(sample);
  }
  EXPECT_NEAR(forecast.rate().value(), -kDecay, 1e-12);
  EXPECT_FALSE(forecast.time_left());
}

TEST(Text, CannotDriveATerminalOrForgeALine) {
  EXPECT_EQ(printable("a\x1b[2J\nb\r\xc2\x9b"), R"(a\x1b[2J\nb\x0d\u009b)");
  EXPECT_EQ(printable("Zürich \xff"), "Zürich \ufffd");
}

TEST(Text, SpellsNumbersAndDurations) {
  EXPECT_EQ(exact_number(-kInfinity), "-Inf");
  EXPECT_EQ(exact_number(kNotANumber), "NaN");
  EXPECT_EQ(duration_text(Seconds(0.314)), "0.31 s");
  EXPECT_EQ(duration_text(Seconds(250)), "4 min 10 s");
  EXPECT_EQ(duration_text(Seconds(7500)), "2 h 5 min");
}

TEST(Summary, AlignsNamesByLettersAndLeavesOutWhatIsUnknown) {
  const Summary summary{.status = Status::kConverged,
                        .message = "verified",
                        .rounds = 12,
                        .elapsed = Seconds(0.5),
                        .method = "flood",
                        .players = {{.name = "Zürich", .decision = {1, 2.5}, .cost = -3},
                                    {.name = "b", .decision = {42}}}};
  EXPECT_EQ(summary_text(summary),
            "converged: verified\n"
            "flood: 12 rounds in 0.50 s\n"
            "\n"
            "player  decision  cost\n"
            "Zürich    1, 2.5    -3\n"
            "b             42     -\n");
}

class Logging : public InFolder {
 protected:
  /// Gives the lines on standard error.
  std::vector<std::string> log_run(const LogOptions& options, Round rounds,
                                   const std::string& event_text) {
    testing::internal::CaptureStderr();
    Log run_log(options);
    run_log.set_source("player \"a\"\n");
    run_log.copy_to(folder / "log");
    const auto progress = make_progress_log(ring_of({"a", "b"}), run_log);
    for (Round round = 0; round <= rounds; round += 100) {
      progress->on_sample(sample_at(round));
      progress->on_event({Event::Kind::kSwap, round, event_text});
    }
    progress->on_finish({});
    return lines_of(testing::internal::GetCapturedStderr());
  }
};

TEST_F(Logging, AMillionRoundsAndTenThousandSwapsFitOnTwoScreens) {
  const std::vector<std::string> lines = log_run({}, 1'000'000, "swapped");
  EXPECT_LT(lines.size(), 70);
  EXPECT_TRUE(contains(lines.back(), " 1000000 "));
}

TEST_F(Logging, EveryLineCarriesItsSource) {
  const std::vector<std::string> lines = log_run({}, 100, "one\nline");
  EXPECT_EQ(lines.size(), 5);
  for (const std::string& line : lines) EXPECT_TRUE(line.starts_with(R"([player "a"\n] )")) << line;
}

TEST_F(Logging, JsonProgressHasItsNumbersAsFields) {
  const std::string first = log_run({.format = "json"}, 0, "").front();
  EXPECT_TRUE(contains(first, R"("speaker":"player \"a\"\n","message":"progress","round":0,)"));
}

TEST_F(Logging, QuietSilencesTheTerminalButNotTheFile) {
  EXPECT_TRUE(log_run({.quiet = true}, 100, "swapped").empty());
  EXPECT_TRUE(contains(read("log"), "round 100: swapped"));
}

}  // namespace
}  // namespace nashnet
