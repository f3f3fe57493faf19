#include "report/monitor/monitor.hpp"

// Boost 1.74's Asio uses std::exchange without including this.
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <list>
#include <utility>

#include "core/error.hpp"
#include "report/log.hpp"
#include "report/observers.hpp"
#include "tests/report/fixtures.hpp"

namespace nashnet {
namespace {

using namespace std::chrono_literals;

/// A client of the monitor under test, on loopback.
class Connection {
 public:
  explicit Connection(std::uint16_t port, const std::string& request = "") {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(::connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    ::send(socket_, request.data(), request.size(), MSG_NOSIGNAL);
  }
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { ::close(socket_); }

  /// All that the server sends until it hangs up. `pause` is called while there is nothing to read.
  std::string response(const std::function<void()>& pause) const {
    std::string text;
    std::array<char, 65536> buffer{};
    const auto deadline = std::chrono::steady_clock::now() + 20s;
    while (std::chrono::steady_clock::now() < deadline) {
      const ssize_t count = ::recv(socket_, buffer.data(), buffer.size(), MSG_DONTWAIT);
      if (count > 0) {
        text.append(buffer.data(), static_cast<std::size_t>(count));
      } else if (count < 0 && errno == EAGAIN) {
        pause();
      } else {
        break;
      }
    }
    return text;
  }

 private:
  int socket_ = ::socket(AF_INET, SOCK_STREAM, 0);
};

std::string request_for(const std::string& target) { return "GET " + target + " HTTP/1.1\r\n\r\n"; }

class Monitoring : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    recorder = make_recorder(folder, scenario, {}, log);
    testing::internal::CaptureStderr();
    monitor = listen("0");
    const std::string line = testing::internal::GetCapturedStderr();
    ASSERT_TRUE(contains(line, "http://127.0.0.1:"));
    port = static_cast<std::uint16_t>(std::stoi(line.substr(line.rfind(':') + 1)));
  }

  std::unique_ptr<Observer> listen(const std::string& address) {
    return make_monitor(
        loop, {address, {"proxy.example"}}, folder, scenario, [this] { return live; }, log);
  }

  std::string send(const std::string& request) {
    return Connection(port, request).response([this] { loop.run_one_for(5ms); });
  }
  std::string get(const std::string& target) { return send(request_for(target)); }

  boost::asio::io_context loop;
  Scenario scenario = ring_of({"a\"}\\\n", "b"});
  LiveStatus live;
  std::unique_ptr<Observer> recorder;
  std::unique_ptr<Observer> monitor;
  std::uint16_t port = 0;
};

TEST_F(Monitoring, StatusFollowsTheRun) {
  EXPECT_TRUE(contains(get("/status"), R"("status":"waiting")"));
  live.agents = {{}, {.state = AgentInfo::State::kLost, .round = 7, .restarts = 1}};
  monitor->on_sample(sample_at(7));
  EXPECT_TRUE(contains(get("/status"), R"("status":"running","round":7)"));
  EXPECT_TRUE(contains(get("/status"), R"({"name":"b","state":"lost","round":7,"restarts":1)"));
  monitor->on_event({Event::Kind::kHold, 7});
  EXPECT_TRUE(contains(get("/status"), R"("status":"holding")"));
  monitor->on_sample(sample_at(8));
  EXPECT_TRUE(contains(get("/status"), R"("status":"running")"));
  monitor->on_finish({.status = Status::kStalled});
  EXPECT_TRUE(contains(get("/status"), R"("status":"stalled")"));
}

TEST_F(Monitoring, ANameStaysInsideItsLabel) {
  monitor->on_sample(sample_at(7));
  EXPECT_TRUE(contains(get("/metrics"), R"(nashnet_player_xi{player="a\"}\\\n"} 0.5)"));
}

TEST_F(Monitoring, ServesTheDrawnFilesFromAnOffsetAndNoOthers) {
  EXPECT_TRUE(
      get("/files/players.csv?from=6").ends_with("\r\n\r\n" + read("players.csv").substr(6)));
  for (const char* offset : {"99999", "-1"}) {
    EXPECT_TRUE(get(std::string("/files/trace.csv?from=") + offset).ends_with("\r\n\r\n"))
        << offset;
  }
  write_atomically(folder / "scenario.yaml", "the costs");
  for (const char* target : {"/files/scenario.yaml", "/files/trace.csv/../scenario.yaml"}) {
    EXPECT_TRUE(get(target).starts_with("HTTP/1.1 404")) << target;
  }
}

TEST_F(Monitoring, OnlyReads) {
  EXPECT_TRUE(send("POST /status HTTP/1.1\r\n\r\n").starts_with("HTTP/1.1 405"));
  EXPECT_TRUE(send("HEAD /healthz HTTP/1.1\r\n\r\n").ends_with("Content-Length: 3\r\n\r\n"));
}

TEST_F(Monitoring, AnswersOnlyToNamesThatNoOtherSiteCanTake) {
  const auto status = [this](const std::string& host) {
    return send("GET /status HTTP/1.1\r\nHost: " + host + "\r\n\r\n").substr(9, 3);
  };
  for (const char* host : {"localhost", "LocalHost.:80", "127.0.0.1:8717", "[::1]:8717", "10.1.2.3",
                           "run.localhost", "Proxy.example:443"}) {
    EXPECT_EQ(status(host), "200") << host;
  }
  for (const char* host : {"other.example", "localhost.other.example:80", "127.0.0.1.other.example",
                           "notlocalhost", "proxy.example.other.example", "a b", "localhost:x"}) {
    EXPECT_EQ(status(host), "403") << host;
  }
}

TEST_F(Monitoring, MalformedAndOversizedRequestsAreRefused) {
  EXPECT_TRUE(send("\x16\x03\x01 nonsense\r\n\r\n").starts_with("HTTP/1.1 400"));
  EXPECT_TRUE(get('/' + std::string(20'000, 'a')).starts_with("HTTP/1.1 400"));
  EXPECT_TRUE(get("/healthz").ends_with("ok\n"));
}

TEST_F(Monitoring, ClientsThatNeverFinishOrNeverReadKeepNobodyOut) {
  std::list<Connection> idle;
  for (int count = 0; count < 50; ++count) {
    idle.emplace_back(port, "GET /sta");
    idle.emplace_back(port, "");
  }
  idle.emplace_back(port, request_for("/"));
  EXPECT_TRUE(get("/healthz").ends_with("ok\n"));
}

TEST_F(Monitoring, AnOpenPageGetsTheVerdictAfterTheLoopHasStopped) {
  get("/files/trace.csv");
  recorder->on_finish({.message = "the last word"});
  monitor->on_finish({});
  const Connection page(port, request_for("/files/result.json"));
  monitor.reset();
  EXPECT_TRUE(contains(page.response([] {}), "the last word"));
}

TEST_F(Monitoring, ABadOrBusyAddressIsBadInput) {
  const auto refusal = [this](const std::string& address) {
    return error_of<InputError>([&] { listen(address); });
  };
  EXPECT_TRUE(contains(refusal("65536"), "a port up to 65535"));
  EXPECT_TRUE(contains(refusal("localhost"), "expected [HOST:]PORT"));
  EXPECT_TRUE(contains(refusal(std::to_string(port)), "Address already in use"));
}

}  // namespace
}  // namespace nashnet
