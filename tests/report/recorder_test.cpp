#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <random>

#include "core/error.hpp"
#include "report/comparison.hpp"
#include "report/observers.hpp"
#include "tests/report/fixtures.hpp"

namespace nashnet {
namespace {

using Rounds = std::vector<Round>;

class Recording : public InFolder {
 protected:
  std::unique_ptr<Observer> record(const Rounds& rounds, std::optional<Round> resume_from = {}) {
    auto recorder = make_recorder(folder, scenario, resume_from, log);
    for (const Round round : rounds) recorder->on_sample(sample_at(round, scenario.graph.size()));
    return recorder;
  }

  [[nodiscard]] Rounds rounds_in(const std::string& file) const {
    const std::vector<std::string> lines = lines_of(read(file));
    Rounds rounds;
    for (std::size_t row = 1; row < lines.size(); ++row) rounds.push_back(std::stoll(lines[row]));
    return rounds;
  }

  Scenario scenario = ring_of({"a", "b"});
};

bool rises_strictly(const Rounds& rounds) {
  return std::ranges::adjacent_find(rounds, std::greater_equal{}) == rounds.end();
}

TEST_F(Recording, RowsAreOnDiskWhileTheRunGoes) {
  const auto recorder = record({0, 1});
  EXPECT_EQ(rounds_in("trace.csv"), (Rounds{0, 1}));
  EXPECT_EQ(lines_of(read("players.csv")).back(),
            "1,0.1,0.30000000000000004,0.30000000000000004,0.5,0.5");
}

TEST_F(Recording, ReplayedSamplesAreIgnored) {
  record({0, 5, 10, 5, 10, 15})->on_finish({});
  EXPECT_EQ(rounds_in("trace.csv"), (Rounds{0, 5, 10, 15}));
  EXPECT_EQ(rounds_in("players.csv"), (Rounds{0, 5, 10, 15}));
}

TEST_F(Recording, ResumingDropsLaterRowsATornRowAndTheOldVerdict) {
  {
    const auto recorder = record({0, 10, 20, 30});
    recorder->on_event({Event::Kind::kSwap, 10, "early", scenario.graph});
    recorder->on_event({Event::Kind::kSwap, 30, "late", scenario.graph});
    recorder->on_finish({.status = Status::kInterrupted});
  }
  std::ofstream(folder / "trace.csv", std::ios::app) << "4";
  const auto recorder = record({20, 25}, 20);
  EXPECT_EQ(rounds_in("trace.csv"), (Rounds{0, 10, 20, 25}));
  EXPECT_TRUE(contains(read("events.jsonl"), "early"));
  EXPECT_FALSE(contains(read("events.jsonl"), "late"));
  EXPECT_EQ(lines_of(read("topologies.jsonl")).size(), 2);
  EXPECT_FALSE(std::filesystem::exists(folder / "result.json"));
}

TEST_F(Recording, RoundsRiseToTheLastWhateverTheCrashes) {
  std::vector<std::string> names(400);
  std::ranges::generate(names, [number = 0]() mutable { return std::to_string(++number); });
  scenario = ring_of(names);  // So wide that players.csv is thinned and trace.csv is not.
  std::mt19937 random(1);
  std::optional<Round> checkpoint;
  for (int life = 0; life < 6; ++life) {
    const auto recorder = record({}, checkpoint);
    const Round start = checkpoint.value_or(0);
    const Round end = start + static_cast<Round>(random() % 300);
    for (Round round = start; round <= end; ++round) recorder->on_sample(sample_at(round, 400));
    checkpoint = (start + end) / 2;
  }
  record({*checkpoint}, checkpoint)->on_finish({});
  for (const char* file : {"trace.csv", "players.csv"}) {
    EXPECT_TRUE(rises_strictly(rounds_in(file))) << file;
    EXPECT_EQ(rounds_in(file).back(), checkpoint) << file;
  }
}

TEST_F(Recording, FilesGrowOnlyWithTheLogarithmOfTheRounds) {
  const auto recorder = record({});
  constexpr Round kLast = 100'000;
  for (Round round = 0; round <= kLast; ++round) {
    recorder->on_sample(sample_at(round));
    recorder->on_event({Event::Kind::kSwap, round, "again", scenario.graph});
  }
  recorder->on_finish({});
  for (const char* file : {"trace.csv", "players.csv", "events.jsonl", "topologies.jsonl"}) {
    EXPECT_LT(lines_of(read(file)).size(), 3100) << file;
  }
  const Rounds rounds = rounds_in("trace.csv");
  EXPECT_EQ(rounds[100], 100);
  EXPECT_EQ(rounds.back(), kLast);
}

TEST_F(Recording, NamesAreNeitherFormulasNorMarkup) {
  scenario = ring_of({"=1+2", "a,\"b\"\n", "</script><b>\xff"});
  record({0})->on_finish({.message = "<!-- <b>"});
  EXPECT_TRUE(read("players.csv").starts_with(R"(round,time,x_=1+2,"x_a,""b""\n",x_</script><b>)"));
  EXPECT_EQ(lines_of(read("players.csv")).size(), 2);
  EXPECT_FALSE(contains(read("report.html"), "<b>"));
  EXPECT_FALSE(contains(read("report.html"), "\xff"));
}

TEST_F(Recording, EveryCoordinateHasAColumn) {
  scenario.game.layout = Layout({2, 1});
  record({});
  EXPECT_EQ(read("players.csv"), "round,time,x1_a,x2_a,x_b,xi_a,xi_b\n");
}

TEST_F(Recording, ARunThatNeverBeganHasAResultAndAReport) {
  record({})->on_finish({.message = "nobody came"});
  EXPECT_TRUE(contains(read("result.json"), R"("status": "failed")"));
  EXPECT_TRUE(contains(read("result.json"), R"("residual": null)"));
  EXPECT_TRUE(contains(read("report.html"), "nobody came"));
}

TEST_F(Recording, AFullDiskIsAnErrorThatNamesTheFile) {
  const auto recorder = record({0});
  rlimit before{};
  ASSERT_EQ(::getrlimit(RLIMIT_FSIZE, &before), 0);
  const rlimit full{.rlim_cur = 1, .rlim_max = before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &full), 0);
  const std::string while_running = error_of<RunError>([&] { recorder->on_sample(sample_at(1)); });
  const std::string at_the_end = error_of<RunError>([&] { recorder->on_finish({}); });
  ::setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);

  EXPECT_TRUE(contains(while_running, "trace.csv: File too large"));
  EXPECT_TRUE(contains(at_the_end, "result.json: File too large"));
  EXPECT_FALSE(std::filesystem::exists(folder / "result.json"));
}

class Reporting : public Recording {
 protected:
  [[nodiscard]] std::string refusal(const std::vector<std::filesystem::path>& runs,
                                    const std::optional<std::filesystem::path>& out = {}) const {
    return error_of<InputError>([&] { write_report(runs, out); });
  }
};

TEST_F(Reporting, DrawsAKilledRunFromWhatItLeft) {
  record({0, 77});
  EXPECT_EQ(write_report({folder}, {}), folder / "report.html");
  EXPECT_TRUE(contains(read("report.html"), R"(\n77,7.7,)"));
}

TEST_F(Reporting, RefusesWhatItCannotDrawAndSaysWhy) {
  EXPECT_TRUE(contains(refusal({folder}), "is not the folder of a run"));
  record({0})->on_finish({});
  EXPECT_TRUE(contains(refusal(std::vector<std::filesystem::path>(11, folder)), "1 to 10 runs"));
  EXPECT_TRUE(contains(refusal({folder}, folder), "is not a file"));
  EXPECT_TRUE(contains(refusal({folder}, folder / "result.json"), "would replace"));
  EXPECT_TRUE(contains(refusal({folder}, folder / "absent" / "a.html"), "--out"));
  write_atomically(folder / "result.json", R"({"format": 2, "players": []})");
  EXPECT_TRUE(contains(refusal({folder}), "result.json has format 2"));
  write_atomically(folder / "run.json", "{");
  EXPECT_TRUE(contains(refusal({folder}), "run.json is damaged"));
}

}  // namespace
}  // namespace nashnet
