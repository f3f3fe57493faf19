// What `nashnet run` can do, through the public library, and what it must leave alone.

#include <gmock/gmock.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <future>
#include <nashnet/nashnet.hpp>
#include <thread>

#include "tests/support/refuses.hpp"
#include "tests/support/scratch_folder.hpp"

namespace nashnet::api {
namespace {

void gradient_of_a(std::span<const double> x, std::span<double> own) {
  own[0] = x[0] + x[1] / 2 - 6 + x[0] * x[0] * x[0] / 50;
}

Scenario ring() {
  return Scenario::build({{"a", "b"}, {"b", "c"}, {"c", "a"}})
      .with("game.cost", "(x[i] - i)^2 + x[i]*sum(x)/4")
      .with_gradient("a", gradient_of_a);
}

void expect_same_bits(const Summary& got, const Summary& wanted) {
  ASSERT_EQ(got.status, Status::kConverged) << got.message;
  EXPECT_EQ(got.rounds, wanted.rounds);
  ASSERT_EQ(got.players.size(), wanted.players.size());
  for (std::size_t player = 0; player < wanted.players.size(); ++player) {
    EXPECT_EQ(got.players[player].decision, wanted.players[player].decision);
  }
}

bool has_children() { return ::waitpid(-1, nullptr, WNOHANG) >= 0; }

TEST(Run, GradientsGiveTheSameBitsOnBothEngines) {
  for (const char* method : {"consensus", "flood"}) {
    const Scenario scenario = ring().with("method.name", method);
    expect_same_bits(scenario.run({.engine = Engine::kProcesses}), scenario.run());
    EXPECT_FALSE(has_children());
  }
}

TEST(Run, TwoAtOnceInOneProcess) {
  const Scenario other = ring().with("game.upper", "1");
  auto first =
      std::async(std::launch::async, [] { return ring().run({.engine = Engine::kProcesses}); });
  expect_same_bits(other.run({.engine = Engine::kProcesses}), other.run());
  expect_same_bits(first.get(), ring().run());
}

TEST(Run, LeavesSignalsLimitsAndTheDefaultLoggerAlone) {
  rlimit files{};
  ::getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = 200;
  ::setrlimit(RLIMIT_NOFILE, &files);
  const auto host_state = [] {
    ::rlimit now{};
    ::getrlimit(RLIMIT_NOFILE, &now);
    sigset_t blocked{};
    ::pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    std::vector<std::pair<void (*)(int), int>> signals;
    for (const int signal : {SIGINT, SIGTERM, SIGCHLD, SIGPIPE}) {
      struct sigaction action {};
      ::sigaction(signal, nullptr, &action);
      signals.emplace_back(action.sa_handler, sigismember(&blocked, signal));
    }
    return std::tuple(signals, now.rlim_cur, spdlog::default_logger(), ::sched_getscheduler(0));
  };
  const auto before = host_state();
  int samples = 0;
  const auto check = [&](const Progress& /*progress*/) {
    ++samples;
    EXPECT_EQ(host_state(), before);
  };
  testing::internal::CaptureStderr();
  std::ignore = ring().run({.engine = Engine::kProcesses, .on_progress = check});
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_GT(samples, 0);
  EXPECT_EQ(host_state(), before);
}

TEST(Run, LeavesTheHostsChildrenForTheHost) {
  const pid_t child = ::fork();
  if (child == 0) ::_exit(7);
  const Scenario slow = ring().with("runtime.pace", "100").with("stop.rounds", "20");
  EXPECT_EQ(slow.run({.engine = Engine::kProcesses}).status, Status::kCompleted);
  int status = 0;
  ASSERT_EQ(::waitpid(child, &status, 0), child);
  EXPECT_EQ(WEXITSTATUS(status), 7);
}

TEST(Run, StopsWhenAskedAndResumesToTheSameBits) {
  const ScratchFolder folder;
  std::int64_t latest = 0;
  const Summary stopped =
      ring()
          .with("runtime.pace", "200")
          .run({.engine = Engine::kProcesses,
                .out = folder,
                .on_progress = [&](const Progress& progress) { latest = progress.round; },
                .should_stop = [&] { return latest > 0; }});
  EXPECT_EQ(stopped.status, Status::kInterrupted) << stopped.message;
  for (const char* file : {"result.json", "report.html", "run.log", "checkpoint.bin"}) {
    EXPECT_TRUE(exists(folder / file)) << file;
  }
  const Scenario resumed = Scenario::resume(folder).with_gradient("a", gradient_of_a);
  expect_same_bits(resumed.run(), ring().run());
  expect_same_bits(resumed.run(), ring().run());  // Now from result.json.
}

TEST(Run, HoldsAndServesTheMonitorUntilAnotherThreadStopsIt) {
  const ScratchFolder folder;
  std::stop_source stop;
  std::string log;
  std::jthread stopper;
  const auto on_log = [&](std::string_view message) {
    log += message;
    if (message.find("inject") == message.npos || stopper.joinable()) return;
    stopper = std::jthread([&] { stop.request_stop(); });
  };
  const Summary summary = ring().run(
      {.out = folder, .monitor = "0", .hold = true, .on_log = on_log, .stop = stop.get_token()});
  EXPECT_EQ(summary.status, Status::kInterrupted);
  EXPECT_THAT(log, testing::HasSubstr("http://127.0.0.1:"));
}

TEST(Run, ListensForAPlayerThatJoins) {
  const Scenario scenario = Scenario::build({{"a", "b"}, {"b", "a"}})
                                .with("game.players.b.private", "true")
                                .with_gradient("a", gradient_of_a);
  std::future<void> player;
  const auto on_log = [&](std::string_view message) {
    const std::size_t start = message.find("tcp://");
    if (start == message.npos || player.valid()) return;
    const std::string address(message.substr(start, message.find(' ', start) - start));
    player = std::async(std::launch::async, [address] {
      join({.coordinator = address, .player = "b"}, [](auto x, auto own) { own[0] = x[1] - 3; });
    });
  };
  const Summary summary = scenario.run({.listen = "127.0.0.1:0", .on_log = on_log});
  player.get();
  ASSERT_EQ(summary.status, Status::kConverged) << summary.message;
  EXPECT_NEAR(summary.players[1].decision[0], 3, 1e-6);
}

TEST(Run, PassesOnWhatAGradientThrowsOnItsOwnThread) {
  const auto caller = std::this_thread::get_id();
  const Scenario scenario = ring().with_gradient("a", [caller](auto x, auto own) {
    if (std::this_thread::get_id() != caller) throw std::domain_error("mine");
    gradient_of_a(x, own);
  });
  EXPECT_THROW(std::ignore = scenario.run({.engine = Engine::kProcesses}), std::domain_error);
  EXPECT_FALSE(has_children());
}

TEST(Run, NamesAnAgentExecutableThatIsMissing) {
  const Summary summary =
      ring().run({.engine = Engine::kProcesses, .agent_executable = "/absent/nashnet"});
  EXPECT_EQ(summary.status, Status::kFailed);
  EXPECT_THAT(summary.message, testing::HasSubstr("cannot start /absent/nashnet"));
  EXPECT_TRUE(
      refuses<std::invalid_argument>([] { std::ignore = ring().run({.monitor = "0"}); }, "folder"));
}

}  // namespace
}  // namespace nashnet::api
