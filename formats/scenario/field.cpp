#include "formats/scenario/field.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/spelling.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"

namespace nashnet {
namespace {

struct Keys {
  std::string_view location;  ///< Where a misplaced key belongs, for the sections that have one.
  std::string_view words;
};

/// In the order of Section.
constexpr auto kKeys = std::to_array<Keys>({
    {"at the top, with no indent", "title topology game method stop runtime network"},
    {"under topology",
     "file format matrix_rows unit_weights largest_component undirected sheet variable header "
     "decimal schedule repeat_every"},
    {"under game",
     "parameters define cost payoff gradient size lower upper start constraints players shared "
     "dynamics"},
    {"under method", "name alpha step balance"},
    {"under stop", "tolerance max_rounds rounds"},
    {"under runtime",
     "engine clock sync_every pace timeout round_timeout restarts checkpoint_every workers"},
    {"under network", "loss delay activity seed"},
    {"", "cost payoff gradient size lower upper start constraints private dynamics"},
    {"", "round file format sheet variable header decimal"},
    {"", "file column by_name sheet variable header decimal"},
    {"", "parameters define cost payoff gradient constraints"},
});

std::string advice_on(const std::string& key, Section section,
                      const std::vector<std::string>& known) {
  for (const auto& [location, words] : kKeys) {
    if (section < Section::kSwap && !location.empty() &&
        std::ranges::count(split_words(words), key) > 0) {
      return fmt::format("it belongs {}", location);
    }
  }
  return fmt::format("the nearest known key is '{}' (of {})", nearest_word(key, known),
                     fmt::join(known, ", "));
}

bool is_visible(char letter) { return static_cast<unsigned char>(letter) > ' '; }

}  // namespace

bool Field::is_word(std::string_view word) const {
  return is_scalar() && lower_case(trim(node_->text)) == word;
}

Field Field::as(Section section) const {
  return as(section, split_words(kKeys[static_cast<std::size_t>(section)].words));
}

Field Field::as(Section section, const std::vector<std::string>& known) const {
  if (*this && !is_map()) fail_expecting(fmt::format("keys ({})", fmt::join(known, ", ")));
  for (const Field& entry : entries()) {
    if (std::ranges::count(known, entry.key()) > 0) continue;
    Field(entry.node_, *entry.node_, path_)
        .fail(fmt::format("unknown key {}; {}", excerpt(entry.key()),
                          advice_on(entry.key(), section, known)));
  }
  return *this;
}

Field Field::operator[](std::string_view key) const {
  Node* child = is_map() ? node_->find(key) : nullptr;
  return {child, child != nullptr ? *child : *place_, path_to(key)};
}

std::vector<Field> Field::entries() const {
  if (!*this) return {};
  if (!is_map()) fail_expecting("entries of the form 'name: value'");
  std::vector<Field> fields;
  for (Node& child : node_->children) fields.push_back({&child, child, path_to(child.key)});
  return fields;
}

std::vector<Field> Field::items() const {
  if (!*this) return {};
  if (!is_list()) fail_expecting("a list");
  std::vector<Field> fields;
  for (Node& child : node_->children) {
    fields.push_back({&child, child, fmt::format("{}[{}]", path_, fields.size() + 1)});
  }
  return fields;
}

std::string Field::path_to(std::string_view key) const {
  const std::string shown = excerpt(key);
  return path_ + (path_.empty() ? "" : ".") + shown.substr(1, shown.size() - 2);
}

const std::string& Field::text() const {
  if (!is_scalar()) fail_expecting("one value (quote it if it starts with a bracket)");
  return node_->text;
}

std::optional<double> Field::plain_number() const {
  if (!is_scalar()) return std::nullopt;
  std::string digits = lower_case(trim(node_->text));
  if (digits.ends_with(".inf")) digits.erase(digits.size() - 4, 1);
  if (!digits.empty() && is_digit(digits[0])) std::erase(digits, '_');
  const std::optional<double> number = parse_number(digits);
  return number && std::isnan(*number) ? std::nullopt : number;
}

double Field::positive(std::string_view other_forms) const {
  const std::optional<double> number = plain_number();
  if (!number || *number <= 0 || std::isinf(*number)) {
    fail_expecting(fmt::format("a positive number like 0.5{}", other_forms));
  }
  return *number;
}

std::int64_t Field::whole(std::int64_t least, std::int64_t most,
                          std::string_view other_forms) const {
  const std::optional<double> number = plain_number();
  if (!number || *number != std::floor(*number) || *number < static_cast<double>(least) ||
      *number > static_cast<double>(most)) {
    fail_expecting(fmt::format("a whole number from {} to {}{}", least, most, other_forms));
  }
  return static_cast<std::int64_t>(*number);
}

bool Field::flag() const {
  if (is_word("true") || is_word("yes") || is_word("on")) return true;
  if (!*this || is_word("false") || is_word("no") || is_word("off")) return false;
  fail_expecting("true or false");
}

std::size_t Field::choice(const std::vector<std::string>& words) const {
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (is_word(words[k])) return k;
  }
  fail_expecting(fmt::format("one of {}", fmt::join(words, ", ")));
}

void Field::fail(std::string_view problem) const {
  place_->origin->fail(place_->offset,
                       fmt::format("{}{}{}", path_, path_.empty() ? "" : ": ", problem));
}

void Field::fail_within(std::size_t offset, std::string_view problem) const {
  // Folding changes only white space, so the file has the same visible bytes in the same order.
  const std::string& file = node_->origin->text;
  std::size_t at = std::min(node_->value_offset, file.size());
  if (file[at] == '>' || file[at] == '|') at = std::min(file.find('\n', at), file.size());
  const std::string_view passed = std::string_view{node_->text}.substr(0, offset + 1);
  for (auto left = std::ranges::count_if(passed, is_visible); at < file.size(); ++at) {
    if (is_visible(file[at]) && --left <= 0) break;
  }
  node_->origin->fail(at, fmt::format("{}: {}", path_, problem));
}

void Field::fail_expecting(std::string_view expected) const {
  const std::string found = is_scalar() ? excerpt(node_->text)
                            : is_list() ? "a list"
                            : is_map()  ? "a map"
                                        : "nothing";
  fail(fmt::format("expected {}, but found {}", expected, found));
}

}  // namespace nashnet
