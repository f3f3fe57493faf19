#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/hand_made_games.hpp"
#include "tests/support/topologies.hpp"

namespace nashnet {
namespace {

using testing::Contains;
using testing::HasSubstr;

TEST(Dot, ReadsChainsSetsAndSubgraphs) {
  EXPECT_EQ(arrows_in("digraph { a -> b -> c }"), "a>b b>c");
  EXPECT_EQ(arrows_in("strict digraph G { a -> {b c} [weight=2] }"), "a>b:2 a>c:2");
  EXPECT_EQ(arrows_in("digraph { subgraph s { edge [weight=3]; a -> b } b -> a }"), "a>b:3 b>a");
  EXPECT_EQ(arrows_in("digraph { /* x -> y */ \"new york\":n -> b // c -> d\n}"), "new york>b");
}

TEST(Dot, HeedsDir) {
  EXPECT_EQ(arrows_in("graph { a -- b }"), "a>b b>a");
  EXPECT_EQ(arrows_in("digraph { a -> b [dir=back]; c -> d [dir=both] }"), "b>a c>d d>c");
}

TEST(GraphMl, ReadsWeightsGroupsAndTheDirectionOfEachEdge) {
  EXPECT_EQ(arrows_in(R"(<graphml><key id="w" for="edge" attr.name="weight"/>
    <graph edgedefault="directed"><node id="a"/>
      <node id="group" yfiles.foldertype="group"><graph><node id="b"/><node id="c"/></graph></node>
      <edge source="a" target="b"><data key="w">0.5</data></edge>
      <edge source="b" target="c" directed="false"/></graph></graphml>)"),
            "a>b:0.5 b>c c>b");
}

TEST(Gml, NamesPlayersByLabelOnlyIfAllDiffer) {
  const auto with_labels = [](std::string_view second) {
    return arrows_in(fmt::format(R"(graph [ directed 1 node [ id 1 label "x" ]
      node [ id 2 label "{}" ] edge [ source 2 target 1 weight 4 ] ])",
                                 second));
  };
  EXPECT_EQ(with_labels("y"), "y>x:4");
  EXPECT_EQ(with_labels("x"), "2>1:4");
}

TEST(MatrixMarket, ReadsCoordinatesPatternsAndArraysByColumn) {
  const std::string banner = "%%MatrixMarket matrix ";
  EXPECT_EQ(arrows_in(banner + "coordinate real general\n2 2 1\n1 2 2.5\n"), "1>2:2.5");
  EXPECT_EQ(arrows_in(banner + "coordinate pattern symmetric\n2 2 1\n2 1\n"), "1>2 2>1");
  EXPECT_EQ(arrows_in(banner + "array real general\n2 2\n0\n3\n4\n0\n"), "1>2:4 2>1:3");
}

TEST(Pajek, ReadsArcsEdgesAndTheirListsTogether) {
  EXPECT_EQ(arrows_in("*Vertices 4\n1 \"a\"\n2 \"b\"\n3 \"c\"\n4 \"d\"\n*Arcs\n1 2 2\n*Edges\n2 3\n"
                      "*Arcslist\n4 1 2\n*Edgeslist\n3 4\n"),
            "a>b:2 b>c c>b c>d d>a d>b d>c");
}

TEST(NodeLink, ReadsLinksOrEdges) {
  const std::string nodes = R"("nodes": [{"id": "a"}, {"id": "b"}], )";
  const std::string arrow = R"([{"source": "b", "target": "a", "weight": 2}]})";
  EXPECT_EQ(arrows_in(R"({"directed": true, )" + nodes + R"("links": )" + arrow), "b>a:2");
  EXPECT_EQ(arrows_in(R"({"directed": false, )" + nodes + R"("edges": )" + arrow), "a>b:2 b>a:2");
}

TEST(EdgeList, ReadsTheCommonDialects) {
  EXPECT_EQ(arrows_in("# FromNodeId\tToNodeId\n1\t2\n2\t10\n"), "1>2 2>10");
  EXPECT_EQ(arrows_in("% sym unweighted\n1 2\n"), "1>2 2>1");
  EXPECT_EQ(arrows_in("a b {'weight': 2.0}\nb a {}\n"), "a>b:2 b>a");
  EXPECT_EQ(arrows_in("a -> b 3\nb -> a\n"), "a>b:3 b>a");
  EXPECT_EQ(arrows_in("Weight,TARGET,Source\n2,b,a\n"), "a>b:2");
  EXPECT_EQ(arrows_in("Source,Target,Type\na,b,Undirected\nb,c,Directed\n"), "a>b b>a b>c");
}

TEST(Matrix, HasSendersInRowsUnlessToldOtherwise) {
  EXPECT_EQ(arrows_in("[0 2; 3 0]"), "1>2:2 2>1:3");
  EXPECT_EQ(arrows_in("[0 2; 3 0]", {.matrix_rows = MatrixRows::kListeners}), "1>2:3 2>1:2");
  EXPECT_THAT(parse("0 2\n3 0\n").notices, Contains(HasSubstr("matrix_rows: listeners")));
  EXPECT_EQ(arrows_in(",b,a\na,5,0\nb,0,7\n"), "a>b:5 b>a:7");
  EXPECT_EQ(arrows_in("b,a,\n5,0,a\n0,7,b\n"), "a>b:5 b>a:7");
}

TEST(Matrix, IsToldFromASquareEdgeListByItsDiagonal) {
  EXPECT_EQ(arrows_in("1 2 1\n2 3 1\n3 1 1\n"), "1>2 2>3 3>1");
  EXPECT_EQ(arrows_in("0 2 1\n2 0 0\n3 0 0\n"), "1>2:2 1>3 2>1:2 3>1:3");
  EXPECT_EQ(arrows_in("0 1\n2 0\n", {.format = "edges"}), "0>1 2>0");
}

TEST(Text, ReadsTheSameHoweverItWasSaved) {
  const std::string clean = arrows_in("source,target,weight\nZürich,b,0.5\nb,Zürich,2\n");
  ASSERT_THAT(clean, HasSubstr("Zürich>b:0.5"));

  const std::string windows = "source,target,weight\r\nZ\xFCrich,b,0.5\r\nb,Z\xFCrich,2\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : windows) utf16 += {letter, '\0'};
  for (const std::string& saved : {
           windows,
           utf16,
           std::string("\xEF\xBB\xBFsource,target,weight\rZürich,b,0.5\rb,Zürich,2"),
           std::string("My links;;\n\n Source ; Target ; Weight\nZürich;b;0,5\n;;\nb;Zürich;2\n"),
       }) {
    EXPECT_EQ(arrows_in(saved), clean) << saved;
  }
}

TEST(Rules, NumberPlayersInNaturalOrder) {
  EXPECT_THAT(parse("s10 s2\ns2 s1\n").graph.names(), testing::ElementsAre("s1", "s2", "s10"));
}

TEST(Rules, DropLoopsAndZerosAndMergeParallelsWithANoticeEach) {
  const std::string text = "a a 1\na b 1\na b 2\nb a 0\n";
  EXPECT_EQ(arrows_in(text), "a>b:3");
  EXPECT_THAT(parse(text).notices,
              testing::IsSupersetOf({HasSubstr("loop"), HasSubstr("zero"), HasSubstr("parallel")}));
}

TEST(Rules, RefuseANegativeWeightUnlessWeightsAreIgnored) {
  expect_refused("a b 1\nb a -1\n", "g.txt:2");
  expect_refused("a b 1\nb a nan\n", "unit_weights");
  EXPECT_EQ(arrows_in("a b 5\nb a -1\n", {.unit_weights = true}), "a>b b>a");
}

TEST(Rules, SayWhoCannotReachWhomOrKeepTheLargestComponent) {
  const std::string text = "a b\nb a\nb c\n";
  EXPECT_THAT(connectivity_problem(parse(text).graph),
              testing::ContainsRegex("c.* cannot reach .*a"));
  EXPECT_EQ(arrows_in(text, {.largest_component = true}), "a>b b>a");
}

TEST(Damage, IsRefusedWithFileAndLine) {
  expect_refused("digraph {\n a -> b\n b -> ", "g.dot:3", "g.dot");
  expect_refused("<graphml>\n<graph>\n<node id='a'", "g.graphml:3", "g.graphml");
  expect_refused("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", "g.gml:3", "g.gml");
  expect_refused("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "g.txt:");
  expect_refused("*Vertices 2\n*Arcs\n1 3\n", "g.txt:3");
}

TEST(Limits, RefuseWhatOnlyClaimsToBeHuge) {
  expect_refused("*Vertices 1000000000\n", "100");
  expect_refused("%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 2 1\n",
                 "100");
  expect_refused("digraph " + repeated("{", 100'000), "100");
  expect_refused("graph [ node [ id 1 " + repeated("a [ ", 100'000), "100", "g.gml");
  expect_refused(R"(<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>
    <graphml><graph><node id="&b;"/></graph></graphml>)",
                 "entit", "g.graphml");
}

TEST(Writers, GiveBackTheSameGraphWhateverItsNames) {
  std::mt19937 random(1);
  const Digraph named =
      parse(R"(digraph { "#1" -> "a \"b\"" -> "c,d;e" -> node1 -> "é -> f" })").graph;
  for (int trial = 0; trial < 20; ++trial) {
    for (const Digraph& graph : {Digraph(named.names(), random_graph(5, random).arrows()),
                                 random_graph(2 + random() % 4, random)}) {
      for (const std::string& text : {to_dot(graph), to_edge_list(graph)}) {
        EXPECT_EQ(parse(text).graph.names(), graph.names()) << text;
        EXPECT_EQ(parse(text).graph.arrows(), graph.arrows()) << text;
      }
    }
  }
}

}  // namespace
}  // namespace nashnet
