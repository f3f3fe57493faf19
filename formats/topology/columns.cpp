#include "formats/topology/columns.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "formats/text/strings.hpp"
#include "formats/text/unicode.hpp"

namespace nashnet {
namespace {

struct Role {
  Columns::Index Columns::*place;
  std::string_view headings;  ///< Each between spaces. An earlier one beats a later one.
};

constexpr std::array<Role, 6> kRoles{{
    {&Columns::sender,
     " sender source from src tail origin transmitter tx start endnodes1 node1 vertex1 v1 u"
     " von quelle bus0 fbus init ursprung origen origem sorgente bron zdroj forras sursa источник "
     "джерело 源 來源 "},
    {&Columns::listener,
     " listener target to dst dest destination receiver recipient tgt head rx end endnodes2 node2"
     " vertex2 v2 v nach ziel bus1 tbus term destino destinazione cible doel cil cel tinta цель "
     "цільова 目标 目標 "},
    {&Columns::weight,
     " weight weights w wt gewicht poids peso value strength v3 vaha вес вага 权重 權重 重み "},
    {&Columns::type, " type direction typ tipo tipus tip tur тип 类型 類型 "},
    {&Columns::directed, " directed isdirected "},
    {&Columns::in_service, " inservice active "},
}};

/// "From Node ID" and "Edge weight (kW)" become "from" and "weight".
std::string plain_heading(std::string_view heading) {
  std::string word = fold(heading.substr(0, heading.find_first_of("([")));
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

std::optional<Direction> direction_named(std::string_view type) {
  // As `fold` leaves them. Gephi negates a word with a prefix, except in a few languages.
  const auto means_directed = [](std::string_view word) {
    const auto stems = {"directed",   "gerichtet",    "gericht",    "dirig",     "orient",
                        "direcionad", "dirett",       "rizen",      "skierowan", "iranyitott",
                        "yonlu",      "ориентирован", "орієнтован", "режис",     "有向"};
    return std::ranges::any_of(stems, [&](const char* stem) { return word.starts_with(stem); });
  };
  if (type.empty()) return std::nullopt;
  std::string word = fold(type);
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == '-' || letter == '_'; });
  if (means_directed(word)) return Direction::kForward;
  for (const std::string_view no : {"un", "on", "non", "not", "no", "nao", "ne", "nie", "не"}) {
    if (word.starts_with(no) && means_directed(word.substr(no.size()))) return Direction::kBoth;
  }
  const bool is_two_way =
      word.starts_with("無向") || word.starts_with("无向") ||
      is_one_of(word, {"mutual", "both", "bidirectional", "twoway", "iranyitatlan", "yonsuz"});
  return is_two_way ? std::optional(Direction::kBoth) : std::nullopt;
}

bool is_false(std::string_view cell) {
  return !cell.empty() && is_one_of(fold(cell), {"false", "0", "0.0", "no", "falsch", "faux",
                                                 "falso", "onwaar", "ложь"});
}

}  // namespace nashnet
