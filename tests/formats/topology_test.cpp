#include <gmock/gmock.h>

#include "tests/support/topologies.hpp"

namespace nashnet {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// Each text must give these arrows.
void expect_all(std::string_view arrows, std::initializer_list<std::string_view> texts) {
  for (const std::string_view text : texts) {
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(EXPECT_EQ(arrows_in(text), arrows));
  }
}

void expect_notice(std::string_view text, const std::string& words) {
  EXPECT_THAT(parse(text).notices, Contains(HasSubstr(words))) << text;
}

TEST(Json, ReadsTheDialectsOfOtherLibraries) {
  expect_all(
      "a>b:2",
      {R"({"directed": true, "edges": [{"source": "a", "target": "b", "data": {"weight": 2}}]})",
       R"({"elements": {"nodes": [{"data": {"id": "7", "name": "a"}}, {"data": {"id": "8", "name": "b"}}],
          "edges": [{"data": {"source": "7", "target": "8", "weight": 2}}]}})",
       R"([{"data": {"source": "a", "target": "b", "weight": 2}}, {"data": {"id": "a"}}, {"data": {"id": "b"}}])",
       R"({"nodes": [{"key": "a"}, {"key": "b"}],
          "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]})",
       R"({"edges": [{"from": "b", "to": "a", "value": 2, "arrows": {"from": {"enabled": true}}}]})",
       R"({"nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b", "weight": 2}], []]})",
       R"({"a": {"b": {"weight": 2}}, "b": {}})"});
  expect_all(
      "a>b b>a",
      {R"({"options": {"type": "mixed"}, "edges": [{"source": "a", "target": "b", "undirected": true}]})",
       R"({"edges": [{"from": "a", "to": "b", "arrows": "to, from"}]})",
       R"({"directed": false, "nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b"}], [{"id": "a"}]]})"});
}

TEST(Formats, ReadGexfGdfTgfAndDl) {
  expect_all(
      "a>b:2 b>c c>b",
      {
          R"(<?xml version="1.0"?><gexf><graph defaultedgetype="directed"><nodes><node id="0" label="a"/>
         <node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" target="1" weight="2"/>
         <edge source="1" target="2" type="undirected"/></edges></graph></gexf>)",
          R"(nodedef>name,note,label
   0,'x, y',a
   1,,b
   2,,'c'
   edgedef>node1,node2,directed BOOLEAN,weight
   0,1,true,2
   1,2,false,1)",
          "1 a\n2 b\n3 c\n#\n1 2 2\n2 3 road\n3 2\n",
          "dl n=3 labels: a,b,c\ndata:\n0 2 0 0\n0 1 0 1 0\n",
          "DL N=3 DIAGONAL ABSENT\nROW LABELS:\n\"a\"\n\"b\"\n\"c\"\nDATA:\n2 0\n0 1\n0 1\n",
          "dl n = 3, format = edgelist1\nlabels embedded:\ndata:\na b 2\nb c\nc b\n",
          "dl n=3 labels embedded data:\n c b a\nb 1 0 0\nc 0 1 0\na 0 2 0\n"});
  expect_all("1>2 1>3 2>1 3>1", {"dl n=3 format=lowerhalf data: 0\n1 0\n1 0 0",
                                 "dl n=3 format=nodelist1 data:\n1 2 3\n2 1\n3 1"});
  expect_all("1>2 2>1 2>3", {"1 2\n2 1\n#\n2 3\n"});
  expect_refused("dl n=2 data:\n0 1\n1", "cut short");
  expect_refused("dl nr=2 nc=3 data:", "square");
}

TEST(Formats, ReadGridsAndRoads) {
  expect_all(
      "1>20 20>1",
      {"function mpc = c\nmpc.bus = [\n1 3;\n20 1;\n30 4];\n% mpc.branch = [1];\nmpc.branch = [\n"
       "1 20 0 0 0 0 0 0 0 0 1;\n20 1 0 0 0 0 0 0 0 0 0;\n1 30 0 0 0 0 0 0 0 0 1];",
       "<NUMBER OF LINKS> 2\n<END OF METADATA>\n~ init term ;\n 1 20 900 ;\n\t20\t1\t900\t;\n"});
  expect_refused("<NUMBER OF LINKS> 2\n1 2 ;\n", "cut short");
  const std::string lines = "name,bus0,bus1,x,active\nL0,a,b,0.1,True\nL1,b,a,0.1,False\n";
  EXPECT_EQ(arrows_in(lines), "a>b");
  expect_notice(lines, "undirected: true");
}

TEST(Pasted, TuplesListsAndSparseMatricesAreRead) {
  expect_all("1>2 1>3 3>1",
             {"(1,2)\n(1,3)\n(3,1)", "(1, 2), (1, 3), (3, 1)", "E = {(1, 2), (1, 3), (3, 1)}",
              "OutEdgeView([(1, 2), (1, 3), (3, 1)])", "1: 2 3\n2:\n3: 1", "1: 2, 3\n3: 1",
              "{1: [2, 3], 2: [], 3: [1]}"});
  expect_all(
      "1>2:0.5 2>1:3",
      {"[(np.int64(1), np.int64(2), np.float64(0.5)), (2, 1, {'weight': 3})]",
       "1 2 np.float64(0.5)\n2 1 {'weight': np.int64(3)}", "1,2,1/2\n2,1,300%",
       "A =\n\n  (2,1)  3.0000\n  (1,2)  0.5000\n", "1.0e+01 *\n(2, 1) -> 0.3\n(1, 2) -> 0.05"});
  expect_all("0>1:0.5 1>0:3", {"  (0, 1)\t0.5\n  (1, 0)\t3.0"});
  expect_all("(0, 0)>(0, 1) (0, 1)>(0, 0)", {"(0, 0)\t(0, 1)\n(0, 1)\t(0, 0)"});
  expect_refused("(0, 1)\t1\n(1, 0)\t1\n:\t:\n(9, 8)\t1", "left entries out");
  expect_refused("[((0, 0), (0, 1))]", "tuple");
}

TEST(Pasted, MatricesAreReadAsProgramsPrintThem) {
  expect_all("1>2:2000 2>3:500 3>1:3000",
             {"A =\n\n  1.0e+03 *\n\n  0 2.0000 0\n  0 0 0.5000\n  3.0000 0 0\n",
              "> A\n     [,1] [,2] [,3]\n[1,] 0 2000 0\n[2,] 0 0 500\n[3,] 3000 0 0\n",
              "     [,1] [,2] [,3]\n[1,] 0 2000 0\n[2,] 0 0 500\n[3,] 3000 0 0\n",
              "array([[0, 2000, 0],\n [0, 0, 500],\n [3000, 0, 0]], dtype=int32)",
              "$A = \\begin{bmatrix}\n0 & 2000&0 \\\\\n0&0&500\\\\3000&0&0\n\\end{bmatrix}$",
              "| |1|2|3|\n|--:|--|:--|--|\n|1|0|2000|0|\n|2|0|0|500|\n|3|3000|0|0|"});
  expect_all("1>2 1>3 2>3 3>1", {"[[False True True]\n [False False True]\n [True False False]]"});
  expect_all("1>2", {"% \\begin{pmatrix} 0&1\\\\0&0 \\end{pmatrix}\n1 2"});
  expect_refused("A = \\frac{1}{2} \\begin{pmatrix} 0&1\\\\1&0 \\end{pmatrix}", "factor");
  expect_refused("\\begin{pmatrix} 0&2\\\\1&0 \\end{pmatrix}^T", "factor");
}

TEST(Pasted, DictsAndDataFramesAreReadAsPythonPrintsThem) {
  expect_all("1>2:0.5 2>1:3",
             {"{1: {2: {'weight': np.float64(0.5), 'note': 'a \"b\" \\'c'}}, 2: {1: 3}}",
              "{(1, 2): 0.5,\n (2, 1): {'weight': 3}}",
              "```json\n// It's a ring\n{\"1\": {\"2\": 0.5}, \"2\": {\"1\": 3}}\n```\n",
              "   source  target  weight\n0  1  2  0.5\n1  2  1  3.0",
              "   0  1  2\n0  1  2  0.5\n1  2  1  3.0",
              "| source | target | weight |\n|---|---|--:|\n| 1 | 2 | 0.5 |\n| 2 | 1 | 3 |"});
  expect_all("0>1 0>2 1>2 2>0", {",0,1,2\n0,0,1,1\n1,0,2,1\n2,1,2,1\n3,2,0,1"});
}

TEST(EdgeTypes, AreReadInTheLanguagesOfGephi) {
  for (const char* type : {"Ungerichtet", "Non dirigé", "No dirigida", "Não dirigido",
                           "Non orientato", "Ongericht", "Neřízené", "Neorientat", "Yönsüz",
                           "Irányítatlan", "Неориентированное", "無向", "无向的"}) {
    EXPECT_EQ(arrows_in(fmt::format("Source,Target,Type\na,b,{}\n", type)), "a>b b>a") << type;
  }
  expect_all("a>b:2", {"Destino,Origen,Tipo,Peso\nb,a,Dirigida,2"});
  EXPECT_TRUE(parse("Source,Target,Type\na,b,Řízené\n").notices.empty());
  expect_notice("Source,Target,Type\na,b,road\n", "neither Directed nor Undirected");
}

TEST(Headers, OfPandasAndRAreNotData) {
  expect_all("a>b:2 b>a:3",
             {"0,1,2\na,b,2\nb,a,3",
              "\"from\" \"to\" \"weight\"\n\"4\" \"a\" \"b\" 2\n\"7\" \"b\" \"a\" 3",
              "from to weight\n1 a b 2\n2 b a 3", "source,target,weight\na,b,2\nb,a,3\nTotal,,5"});
  expect_all("0>1 1>2 2>0",
             {"0,1,2\n0,1,0\n0,0,1\n1,0,0", "0,1,2\n0,1,1.0\n1,2,1.0\n2,0,1.0", "0,1\n1,2\n2,0"});
  expect_all("1>2 2>3 3>1", {"0,1\n1,2\n2,3\n3,1", "My links\n1 2 1\n2 3 1\n3 1 1"});
  expect_all("1>2 2>3 3>1", {"\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 0 0 1\n\"3\" 1 0 0"});
  const std::string doubtful = "0,1\n0,1\n1,2\n2,0";
  expect_refused(doubtful, "header: true");
  EXPECT_EQ(arrows_in(doubtful, {.data = {.header = true}}), "0>1 1>2 2>0");
  EXPECT_EQ(arrows_in(doubtful, {.data = {.header = false}}), "0>1:2 1>2 2>0");
}

TEST(Matrix, WithSelfWeightsIsNoEdgeList) {
  expect_all("1>2:0.5 2>3:0.5 3>1:0.5",
             {"0.5 0.5 0\n0 0.5 0.5\n0.5 0 0.5", "1/2 1/2 0\n0 1/2 1/2\n1/2 0 1/2"});
  expect_all("1.1>1.2 1.2>1.3 1.3>1.1", {"1.1 1.2 1\n1.2 1.3 1\n1.3 1.1 1"});
  expect_refused("1 1 0\n0 1 1\n1 0 1", "format: matrix");
}

TEST(Matrix, LeavesOutTotalsAndNeedsEveryName) {
  expect_all("a>b:2 b>a:3", {",a,b,Total\na,0,2,2\nb,3,0,3\nTotal,3,2,5"});
  expect_all("a>Total b>a Total>b", {",a,b,Total\na,0,0,1\nb,1,0,0\nTotal,0,1,0"});
  expect_refused(",a,,c\na,0,1,0\n,0,0,1\nc,1,0,0", "g.txt:3: node 2 of the matrix has no name");
  expect_refused("0,n/a,1,1,1\n1,0,1,1,1\n2,1,0,1,1\n3,1,1,0,1\n4,1,1,1,0", "g.txt:");
  expect_refused(",a,b,c,note\na,0,1,0,new\nb,0,0,1,old\nc,1,0,0,new", "'new' in the matrix");
  expect_refused("n/a,1,1,1,1\n1,0,1,1,1\n2,1,0,1,1\n3,1,1,0,1\n4,1,1,1,0", "g.txt:1: 'n/a'");
}

TEST(Laplacian, IsReadIfItsDirectionIsKnown) {
  expect_all("1>2:2 2>1:2", {"2 -2\n-2 2"});
  const std::string directed = "[1 0 -1; -2 2 0; 0 -3 3]";
  expect_refused(directed, "matrix_rows: listeners");
  EXPECT_EQ(arrows_in(directed, {.matrix_rows = MatrixRows::kListeners}), "1>2:2 2>3:3 3>1");
  expect_all("1>2:2 2>1:2", {"2 \u20132\n\u22122 2"});
  expect_refused("1 -1\n-1 5", "g.txt:2: the matrix is negative off its diagonal");
}

TEST(Names, AreOneInEitherUnicodeFormAndKeepTheirBytes) {
  expect_all("a>\u00FC \u00FC>a", {"a u\u0308\n\u00FC a", ",a,u\u0308\na,0,1\n\u00FC,1,0"});
  expect_all("a>u\u0308 u\u0308>a", {"a u\u0308\nu\u0308 a"});
}

TEST(Names, ThatLookAlikeHaveANotice) {
  for (const char* name : {"Bad\u00A0Ems", "Bad Ems.", "\uFF22ad Ems"}) {
    expect_notice(fmt::format("a,Bad Ems\n{},a", name), "are two players");
  }
}

TEST(Notices, TellOfMissingWeightsAndOfNodeZero) {
  expect_notice("source,target,weight\na,b,2\nb,a,\n",
                "no weight were given weight 1 (one, on line 3)");
  expect_notice("0 1\n1 2\n2 0\n", "x[1] is node 0");
  expect_notice("1 2\n2 5\n5 1\n", "x[3] is node 5");
  EXPECT_TRUE(parse("1 2\n2 3\n3 1\n").notices.empty());
}

TEST(Undirected, AddsTheMissingArrowsAndDoublesNone) {
  EXPECT_EQ(arrows_in("a b 2\nb a 2\nb c 3", {.undirected = true}), "a>b:2 b>a:2 b>c:3 c>b:3");
  EXPECT_EQ(arrows_in("a b 2\nb a 5", {.undirected = true}), "a>b:5 b>a:5");
}

}  // namespace
}  // namespace nashnet
