#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/method/registry.hpp"
#include "formats/scenario/options.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// As in "a, b or c".
std::string alternatives(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += (text.empty() ? "" : &word == &words.back() ? " or " : ", ") + word;
  }
  return text;
}

MethodKindPtr default_kind(const std::vector<MethodKindPtr>& kinds, const Scenario& scenario) {
  for (const MethodKindPtr& kind : kinds) {
    if (kind->is_good_default(scenario.game) && !rejection(*kind, scenario)) return kind;
  }
  return kinds.front();
}

MethodKindPtr choose_kind(const Field& section, const Scenario& scenario,
                          std::vector<std::string>& notices) {
  const Field name = section["name"];
  const std::vector<MethodKindPtr> kinds = method_kinds();
  std::vector<std::string> names;
  for (const MethodKindPtr& kind : kinds) names.push_back(kind->name());
  MethodKindPtr wanted = kinds.front();
  if (name) {
    const auto found = std::ranges::find_if(
        names, [&](const std::string& each) { return name.is_word(lower_case(each)); });
    if (found == names.end()) {
      name.fail_expecting(
          fmt::format("one of {}, or a method of a --plugin FILE", fmt::join(names, ", ")));
    }
    wanted = kinds[static_cast<std::size_t>(found - names.begin())];
  }
  const std::optional<std::string> reason = rejection(*wanted, scenario);
  // Gains that are given with no name are those of the first method.
  if (!reason) return section ? wanted : default_kind(kinds, scenario);

  std::vector<std::string> able;
  for (const MethodKindPtr& kind : kinds) {
    if (!rejection(*kind, scenario)) able.push_back(kind->name());
  }
  const std::string problem = fmt::format("{} {}", wanted->name(), *reason);
  if (able.empty()) name.fail(problem + ", and no other method can play this game");
  if (name) name.fail(fmt::format("{}; use {}", problem, alternatives(able)));
  notices.push_back(fmt::format("{}, so the method is {}", problem, able.front()));
  return method_kind(able.front());
}

std::string numbers_as_json(const Field& field) {
  if (field.is_list()) {
    std::vector<std::string> items;
    for (const Field& item : field.items()) items.push_back(numbers_as_json(item));
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  const std::optional<double> number = field.plain_number();
  if (!number || std::isinf(*number)) field.fail_expecting("a finite number, or a list of them");
  return fmt::format("{}", *number);
}

OptionValue read_anything(const Field& field) {
  if (const std::optional<double> number = field.plain_number()) return *number;
  if (field.is_map()) field.fail_expecting("a number, a word or a list of numbers");
  return field.is_list() ? numbers_as_json(field) : field.text();
}

/// Nothing for the default.
std::optional<OptionValue> read_option(const Field& field, const OptionSpec& option) {
  if (field && option.takes_anything) return read_anything(field);
  if (!field || field.is_word(option.default_word())) return std::nullopt;
  if (!option.takes_number) return option.words[field.choice(option.words)];
  for (const std::string& word : option.words) {
    if (field.is_word(word)) return word;
  }
  const char* joint = option.words.empty() ? "" : option.words.size() == 1 ? ", or " : ", ";
  return field.positive(joint + alternatives(option.words));
}

}  // namespace

MethodOptions read_method(const Field& section, const Scenario& scenario,
                          std::vector<std::string>& notices) {
  const MethodKindPtr kind = choose_kind(section, scenario, notices);
  // Other methods' keys are allowed, so that --method can replace the scenario's.
  std::vector<OptionSpec> options = kind->options();
  if (kind->takes_any_option()) {
    for (const Field& entry : section.entries()) {
      if (entry.key() != "name") options.push_back({.key = entry.key(), .takes_anything = true});
    }
  }
  const std::size_t own = options.size();
  for (const MethodKindPtr& other : method_kinds()) {
    for (const OptionSpec& option : other->options()) {
      if (std::ranges::count(options, option.key, &OptionSpec::key) == 0) options.push_back(option);
    }
  }
  std::vector<std::string> known{"name"};
  for (const OptionSpec& option : options) known.emplace_back(option.key);
  const Field keys = section.as(Section::kMethod, known);

  MethodOptions method{.name = kind->name()};
  for (std::size_t k = 0; k < options.size(); ++k) {
    const std::string& key = options[k].key;
    const std::optional<OptionValue> value = read_option(keys[key], options[k]);
    if (value && k < own) {
      method.options[key] = *value;
    } else if (value) {
      notices.push_back(
          fmt::format("{} has no {}, so method.{} is ignored", method.name, key, key));
    }
  }
  return method;
}

}  // namespace nashnet
