// Each folder holds the fuzzer's seeds, and as found-* whatever it has found.

#include <gtest/gtest.h>

#include <random>

#include "tests/fuzz/probes.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

void probe_all(const std::string& kind, void (*probe)(std::string_view)) {
  int files = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(NASHNET_SOURCE_DIR "/tests/fuzz/" + kind)) {
    const std::string whole = read_bytes(file).value();
    std::mt19937 random(1);
    for (std::size_t length = 1; length <= whole.size(); ++length) {
      std::string changed = whole;
      changed[length - 1] = whole[random() % whole.size()];
      EXPECT_NO_THROW(probe(whole.substr(0, length))) << whole.substr(0, length);
      EXPECT_NO_THROW(probe(changed)) << changed;
    }
    ++files;
  }
  EXPECT_GT(files, 0);
}

TEST(Corpus, TopologiesCutOrChangedAnywhereAreReadOrRefused) {
  probe_all("topologies", probe_topology);
}

TEST(Corpus, TablesCutOrChangedAnywhereAreReadOrRefused) { probe_all("tables", probe_table); }

TEST(Corpus, ScenariosCutOrChangedAnywhereAreReadOrRefused) {
  probe_all("scenarios", probe_scenario);
}

TEST(Corpus, FormulasCutOrChangedAnywhereAreReadOrRefused) { probe_all("formulas", probe_formula); }

}  // namespace
}  // namespace nashnet
