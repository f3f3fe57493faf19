#include <zlib.h>

#include <fstream>

#include "formats/binary/archive.hpp"
#include "formats/scenario/scenario_file.hpp"
#include "formats/text/text_file.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/topologies.hpp"

namespace nashnet {
namespace {

const std::string kData = NASHNET_SOURCE_DIR "/tests/formats/data/";
constexpr const char* kRing = "1>2:2 2>3:0.5 3>1:3";

std::string arrows_in_file(const std::string& name, const DataOptions& options = {}) {
  return arrows_of(read_topology({.file = kData + name, .data = options}).graph);
}

class Files : public testing::Test {
 protected:
  Files() { write("ring.dot", "digraph { 1 -> 2 -> 3 -> 1 }"); }

  std::filesystem::path write(const std::string& name, std::string_view content) {
    create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::binary) << content;
    return folder_ / name;
  }

  /// Appends one gzip member to the file.
  std::filesystem::path write_gzip(const std::string& name, std::string_view content) {
    gzFile file = gzopen((folder_ / name).c_str(), "ab1");
    gzwrite(file, content.data(), static_cast<unsigned>(content.size()));
    gzclose(file);
    return folder_ / name;
  }

  /// The game with these keys. The copy that a run folder keeps must give the same.
  Game game(const std::string& keys, const std::string& topology = "ring.dot") {
    const LoadedScenario first = load_scenario(
        {.file =
             write("s.yaml", fmt::format("topology: {}\ngame: {{cost: 1, {}}}", topology, keys))});
    for (const auto& [name, content] : first.standalone_copy) write("copy/" + name, content);
    const Scenario again = load_scenario({.file = folder_ / "copy/scenario.yaml"}).scenario;
    EXPECT_EQ(again.graph.arrows(), first.scenario.graph.arrows());
    EXPECT_EQ(again.game.start, first.scenario.game.start);
    EXPECT_EQ(again.game.box.upper, first.scenario.game.box.upper);
    return first.scenario.game;
  }

  Vector from_file(const std::string& keys, const std::string& formula = "t[i]") {
    return game(fmt::format("parameters: {{t: {{file: {}}}}}, start: '{}'", keys, formula)).start;
  }

  Vector from_text(std::string_view text, const std::string& keys = "",
                   const std::string& formula = "t[i]") {
    write("t.csv", text);
    return from_file("t.csv" + keys, formula);
  }

  ScratchFolder folder_;
};

TEST(NumPy, ArraysAreMatricesOrEdges) {
  EXPECT_EQ(arrows_in_file("fortran-big-endian.npy"), kRing);
  EXPECT_EQ(arrows_in_file("sparse.npz"), kRing);
  EXPECT_EQ(arrows_in_file("integer-edges.npy"), "1>2 2>3 3>1");
  EXPECT_TRUE(refuses([] { arrows_in_file("objects.npy"); }, "not real numbers"));
}

TEST(MatFile, HasVariablesOfEveryKind) {
  for (const char* variable : {"dense", "sparse", "nested.A"}) {
    EXPECT_EQ(arrows_in_file("variables.mat", {.variable = variable}), kRing) << variable;
  }
  EXPECT_EQ(arrows_in_file("variables.mat", {.variable = "logical"}), "1>2 2>3 3>1");
  EXPECT_EQ(arrows_in_file("version-4.mat"), kRing);
  EXPECT_EQ(arrows_in_file("version-7.3.mat"), "1>2:2 2>1:3");
  EXPECT_EQ(arrows_in_file("case.mat"), "1>2 2>1 2>3 3>2");
  EXPECT_TRUE(refuses([] { arrows_in_file("variables.mat"); }, "'price' with `variable: NAME`"));
}

TEST(Workbook, HasSheetsAndStoredValues) {
  EXPECT_EQ(arrows_in_file("sheets.xlsx", {.sheet = "Edges"}), kRing);
  EXPECT_EQ(arrows_in_file("sheets.xlsx", {.sheet = "1"}), kRing);
  EXPECT_EQ(arrows_in_file("formula.xlsx"), "a>b:5");  // It stores 5 for =1+1.
  EXPECT_EQ(arrows_in_file("with-notes.xlsx"), kRing);
  EXPECT_TRUE(refuses([] { arrows_in_file("sheets.xlsx"); }, "'Edges', 'Fees' with `sheet"));
}

TEST_F(Files, ThatAreCutShortAreRefused) {
  for (const char* name : {"variables.mat", "sheets.xlsx", "sparse.npz", "integer-edges.npy"}) {
    const std::string whole = read_at_most(kData + name, kMaxDataBytes);
    const auto file = write(name, whole.substr(0, whole.size() - 3));
    EXPECT_TRUE(refuses([&] { read_topology({.file = file}); }, "cut short")) << name;
  }
}

TEST_F(Files, InGzipAreReadUpToTheLimit) {
  write_gzip("g.adjlist.gz", "a b");
  EXPECT_EQ(arrows_of(read_topology({.file = write_gzip("g.adjlist.gz", " c\n")}).graph),
            "a>b a>c");
  write_gzip("t.csv.gz", "4\n5\n6\n");
  EXPECT_EQ(from_file("t.csv.gz"), (Vector{4, 5, 6}));
  const auto large = write_gzip("large.gz", std::string(kMaxDataBytes + 1, ' '));
  EXPECT_TRUE(refuses([&] { read_topology({.file = large}); }, "unpacked"));
  EXPECT_TRUE(refuses([] { arrows_in_file("too-large.npz"); }, "unpacked"));
}

TEST_F(Files, OfParametersMayBeBinary) {
  const Vector fees{1.125, 0, 1200};
  const std::string sheet = kData + "sheets.xlsx, sheet: Fees, column: ";
  EXPECT_EQ(from_file(sheet + "fee, decimal: comma"), fees);
  EXPECT_TRUE(refuses([&] { from_file(sheet + "formula"); }, "formula with no value"));
  EXPECT_TRUE(refuses([&] { from_file(sheet + "date"); }, "#date"));
  EXPECT_EQ(from_file(kData + "variables.mat, variable: fee"), fees);
  EXPECT_EQ(from_file(kData + "variables.mat, variable: price", "t"), (Vector{7, 7, 7}));
  EXPECT_EQ(from_file(kData + "variables.mat, variable: sparse", "t[i][1]"), (Vector{0, 0, 3}));
  EXPECT_EQ(from_file(kData + "counting.npy"), (Vector{0, 1, 2}));
  EXPECT_EQ(game("start: i", "{file: " + kData + "sheets.xlsx, sheet: Edges, undirected: true}")
                .start.size(),
            3);
}

TEST_F(Files, OfParametersTakeNumbersAndMarginsAsPeopleWriteThem) {
  for (const char* text : {"3/2\n1/4\n1200",
                           "1 1/2\n1/4\n1200",
                           "150%\n25%\n120000%",
                           "150 %\n25 %\n120000 %",
                           "a;b\n1;1,5\n2;0,25\n3;1.200",
                           "Bedarf (kW)\n1,5\n0,25\n1200,0",
                           "1,50\n0,25\n1200,00",
                           "0\n1.5\n0.25\n1200.0",
                           "0,1,2\n1.5,0.25,1200",
                           "\"x\"\n\"1\" 1.5\n\"2\" 0.25\n\"3\" 1200",
                           "id,fee\n3,1200\n1,1.5\n2,0.25\nSumme,1201.75",
                           "id,fee\n3,1200\n1,1.5\n2,0.25\n,1201.75",
                           "fee,\n1.5,\n0.25,\n1200,",
                           "c =\n\n 1.0e+03 *\n\n 0.0015\n 0.00025\n 1.2000",
                           "[1.5, 0.25, 1200]",
                           "c = [1.5; 0.25; 1200];",
                           "[kW]\n1.5\n0.25\n1200\n# (metered)",
                           "0\n1,5\n0,25\n1200,0",
                           "   0  1  2\n0  1.5  0.25  1200",
                           "3,1,2,Total\n1200,1.5,0.25,1201.75"}) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(from_text(text), (Vector{1.5, 0.25, 1200})));
  }
  EXPECT_EQ(from_text("fee cap\n1 4 9\n2 5 9\n3 6 9", ", column: fee"), (Vector{4, 5, 6}));
  EXPECT_EQ(from_text("  0 1\n0 4 9\n1 5 9\n2 6 9", "", "t[i][1]"), (Vector{4, 5, 6}));
  EXPECT_EQ(from_text("2020/21,4\n2021/22,5\n2022/23,6", ", by_name: false"), (Vector{4, 5, 6}));
}

TEST_F(Files, OfParametersThatCouldMeanTwoThingsNameTheKey) {
  EXPECT_TRUE(refuses([&] { from_text("4,5\n2,25\n0,75"); }, "decimal: comma"));
  EXPECT_EQ(from_text("4,5\n2,25\n0,75", ", decimal: comma"), (Vector{4.5, 2.25, 0.75}));
  EXPECT_EQ(from_text("4,5\n2,25\n0,75", "", "t[i][2]"), (Vector{5, 25, 75}));
  EXPECT_TRUE(refuses([&] { from_text("1.200\n950\n7"); }, "1.2 or 1200"));
  EXPECT_EQ(from_text("1.200\n950\n7", ", decimal: comma"), (Vector{1200, 950, 7}));
  EXPECT_TRUE(refuses([&] { from_text("0\n4\n5\n6"); }, "header: true"));
  EXPECT_EQ(from_text("0\n4\n5\n6", ", header: true"), (Vector{4, 5, 6}));
  EXPECT_EQ(from_text("0\n4\n5"), (Vector{0, 4, 5}));
}

TEST_F(Files, FindPlayersInEitherUnicodeForm) {
  write("names.txt", "a b\nb \u00FC\n\u00FC a");
  write("t.csv", "u\u0308,3\na,1\nb,2");
  EXPECT_EQ(game("parameters: {t: {file: t.csv}}, start: 't[i]'", "names.txt").start,
            (Vector{1, 2, 3}));
  write("t.csv", "town,fee\n,3\na,1\nb,2");
  EXPECT_TRUE(refuses([&] { game("start: {file: t.csv, column: fee}", "names.txt"); },
                      "t.csv:2: this row has no name"));
}

TEST_F(Files, MayListParametersInAnyOrder) {
  EXPECT_EQ(
      game("parameters: {a: 'b[1] + j', b: [c], c: 'sum(j for j in 1..2)', j: c}, start: 'a*i/2'")
          .start,
      (Vector{3, 6, 9}));
  EXPECT_TRUE(refuses([&] { game("parameters: {a: a + 1}"); }, "a uses itself"));
}

TEST_F(Files, MayHaveNullForNoBound) {
  const Vector expected{1, kInfinity, 1};
  for (const char* keys : {"upper: [1, null, 1]", "upper: {1: 1, 2: ~, 3: 1}",
                           "upper: 1, players: {2: {upper: null}}"}) {
    EXPECT_EQ(game(keys).box.upper, expected) << keys;
  }
  EXPECT_EQ(game("size: [1, 2, 1], lower: [0, [null, 1], 0]").box.lower,
            (Vector{0, -kInfinity, 1, 0}));
  EXPECT_TRUE(refuses([&] { game("start: [1, null, 1]"); }, "found nothing"));
  EXPECT_EQ(game("parameters: {cap: [1, .inf, 1]}, upper: 'cap[i]'").box.upper, expected);
}

TEST_F(Files, MayUseMatlabsNotation) {
  EXPECT_EQ(game("start: [5 -2 +3]").start, (Vector{5, -2, 3}));
  EXPECT_EQ(game("start: [5 - 2, 5-2, 2 * -1]").start, (Vector{3, 3, -2}));
  EXPECT_EQ(game("size: [2 1 2], start: [1 2; 3; 4 5]").start, (Vector{1, 2, 3, 4, 5}));
  EXPECT_EQ(game("start: 'sum(j for j in players if j ~= i)'").start, (Vector{5, 4, 3}));
  for (const char* list : {"[5 -2, 3]", "[pi -1]", "[1 2\n 3 4]"}) {
    EXPECT_TRUE(refuses([&] { game(fmt::format("parameters: {{a: {}}}", list)); }, "commas"))
        << list;
  }
}

}  // namespace
}  // namespace nashnet
