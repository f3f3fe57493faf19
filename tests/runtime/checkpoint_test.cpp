#include "coordinator/checkpoint.hpp"

#include <boost/crc.hpp>

#include "tests/support/refuses.hpp"
#include "tests/support/scratch_folder.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

class Checkpoints : public testing::Test {
 protected:
  Checkpoints() {
    store.save(at(10));
    store.save(at(20));
  }

  static Checkpoint at(Round round) {
    Checkpoint checkpoint{.round = round, .players = Snapshot(2)};
    checkpoint.players.put(0, {.method = {.own = {0.1 + 0.2}, .common = {7, 8}}});
    checkpoint.players.put(1, {.method = {.own = {-kInfinity}, .common = {7, 8}}});
    return checkpoint;
  }

  Logger log;
  ScratchFolder folder;
  CheckpointStore store{folder};
  std::filesystem::path latest = folder / "checkpoint.bin";
};

TEST_F(Checkpoints, ReadBackBitForBit) {
  const Checkpoint loaded = store.load(log).value();
  EXPECT_EQ(loaded.round, 20);
  EXPECT_EQ(loaded.players.get(0).method.own, Vector{0.1 + 0.2});
  EXPECT_EQ(loaded.players.get(1).method.own, Vector{-kInfinity});
  EXPECT_EQ(loaded.players.get(1).method.common, (Vector{7, 8}));
}

TEST_F(Checkpoints, TornOrFlippedAtAnyByteGiveWayToThePreviousOne) {
  const std::string whole = read_bytes(latest).value();
  for (std::size_t place = 0; place < whole.size(); ++place) {
    std::string flipped = whole;
    flipped[place] ^= 4;
    for (const std::string& damaged : {whole.substr(0, place), flipped}) {
      write_atomically(latest, damaged);
      EXPECT_EQ(store.load(log).value().round, 10) << "at byte " << place;
    }
  }
}

TEST_F(Checkpoints, ADamagedOneNeverPushesOutTheGoodOne) {
  write_atomically(latest, "damaged");
  ASSERT_EQ(store.load(log).value().round, 10);
  store.save(at(30));
  write_atomically(latest, "damaged");
  EXPECT_EQ(store.load(log).value().round, 10);
}

TEST_F(Checkpoints, AFullDiskIsNamedAndSpoilsNone) {
  std::filesystem::create_symlink("/dev/full", folder / "checkpoint.next.bin.partial");
  EXPECT_TRUE(refuses<RunError>([&] { store.save(at(30)); }, "No space left"));
  EXPECT_EQ(store.load(log).value().round, 20);
  std::filesystem::remove(latest);
  EXPECT_EQ(store.load(log).value().round, 10);
}

// It takes a minute and 9 GB of memory, so it runs only with --gtest_also_run_disabled_tests.
TEST_F(Checkpoints, DISABLED_BeyondTwoGigabytesReadBack) {
  constexpr std::size_t kPlayers = 20;
  constexpr std::size_t kNumbers = 14'000'000;
  {
    Checkpoint large{.round = 30, .players = Snapshot(kPlayers)};
    for (PlayerIndex player = 0; player < kPlayers; ++player) {
      large.players.put(player, {.method = {.own = Vector(kNumbers, static_cast<double>(player))}});
    }
    store.save(large);
  }
  EXPECT_GT(file_size(latest), std::uint64_t{1} << 31U);
  const Checkpoint loaded = store.load(log).value();
  ASSERT_EQ(loaded.round, 30);
  EXPECT_TRUE(loaded.players.get(kPlayers - 1).method.own == Vector(kNumbers, kPlayers - 1));
}

TEST_F(Checkpoints, OfALaterFormatAreRefusedAndKept) {
  const std::string later = "nashnet checkpoint\n\x08\x63";
  boost::crc_32_type crc;
  crc.process_bytes(later.data(), later.size());
  write_atomically(latest, fmt::format("{}{:08x}", later, crc.checksum()));
  EXPECT_TRUE(refuses([&] { std::ignore = store.load(log); }, "has format 99"));
  EXPECT_TRUE(exists(latest));
}

}  // namespace
}  // namespace nashnet
