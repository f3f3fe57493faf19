#include "formats/topology/columns.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

struct Role {
  Columns::Index Columns::*place;
  std::string_view headings;  ///< Each between spaces. An earlier one beats a later one.
};

constexpr std::array<Role, 5> kRoles{{
    {&Columns::sender,
     " sender source from src tail origin transmitter tx start endnodes1 node1 vertex1 v1 u"
     " von quelle "},
    {&Columns::listener,
     " listener target to dst dest destination receiver recipient tgt head rx end endnodes2 node2"
     " vertex2 v2 v nach ziel "},
    {&Columns::weight, " weight weights w wt gewicht poids peso value strength v3 "},
    {&Columns::type, " type direction "},
    {&Columns::directed, " directed isdirected "},
}};

/// "From Node ID" and "Edge weight (kW)" become "from" and "weight".
std::string plain_heading(std::string_view heading) {
  std::string word = lower_case(heading.substr(0, heading.find_first_of("([")));
  std::erase_if(word, [](char c) { return !is_letter(c) && !is_digit(c) && (c & 0x80) == 0; });
  for (const std::string_view suffix : {"id", "name", "node", "vertex", "player", "agent", "bus"}) {
    if (word.size() > suffix.size() && word.ends_with(suffix))
      word.resize(word.size() - suffix.size());
  }
  for (const std::string_view prefix : {"edge", "link", "node"}) {
    if (word.starts_with(prefix) && is_letter(word[prefix.size()])) word.erase(0, prefix.size());
  }
  return word;
}

}  // namespace

Columns columns_named(const std::vector<std::string>& headings) {
  Columns columns;
  std::vector<std::string> words(headings.size());
  std::transform(headings.begin(), headings.end(), words.begin(), plain_heading);
  std::vector<bool> taken(words.size());
  for (const auto& [place, known] : kRoles) {
    std::size_t best = std::string_view::npos;
    for (std::size_t column = 0; column < words.size(); ++column) {
      const std::size_t rank = known.find(' ' + words[column] + ' ');
      if (rank == best && rank != std::string_view::npos) columns.is_ambiguous = true;
      if (rank >= best) continue;
      best = rank;
      columns.*place = column;
    }
    if (columns.*place) taken[*(columns.*place)] = true;
  }
  for (std::size_t column = 0; column < words.size(); ++column) {
    const bool numbers_rows =
        is_one_of(words[column], {"", "id", "index", "no", "nr", "edge", "link"});
    if (!taken[column] && !numbers_rows) columns.others.push_back(column);
  }
  return columns;
}

}  // namespace nashnet
