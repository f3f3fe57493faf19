#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/scenario/document.hpp"

namespace nashnet {

/// The kinds of map whose keys are fixed.
enum class Section : std::uint8_t {
  kScenario,
  kTopology,
  kGame,
  kMethod,
  kStop,
  kRuntime,
  kNetwork,
  kPlayer,
  kSwap,
  kTable,
  kCostFile,
};

/// A place in a document, which may be empty. Its readers throw InputError, naming the place.
class Field {
 public:
  explicit Field(Node& root) : Field(&root, root, "") {}

  /// False if the key is absent or null.
  explicit operator bool() const { return node_ != nullptr && node_->kind != Node::Kind::kNull; }
  [[nodiscard]] bool is_scalar() const { return is(Node::Kind::kScalar); }
  [[nodiscard]] bool is_list() const { return is(Node::Kind::kList); }
  [[nodiscard]] bool is_map() const { return is(Node::Kind::kMap); }
  [[nodiscard]] bool is_word(std::string_view word) const;
  [[nodiscard]] const std::string& key() const { return node_->key; }
  [[nodiscard]] Node& node() const { return *node_; }

  /// The same field, once it is known to be empty or a map with no keys but those of `section`.
  [[nodiscard]] Field as(Section section) const;
  /// For a section whose keys are `known` in place of the usual ones.
  [[nodiscard]] Field as(Section section, const std::vector<std::string>& known) const;
  [[nodiscard]] Field operator[](std::string_view key) const;
  [[nodiscard]] std::vector<Field> entries() const;  ///< Of a map.
  [[nodiscard]] std::vector<Field> items() const;    ///< Of a list.

  [[nodiscard]] const std::string& text() const;
  /// The number, if this is nothing but one. Takes YAML's .inf, but no NaN.
  [[nodiscard]] std::optional<double> plain_number() const;
  /// `other_forms` ends the advice, as in " or auto".
  [[nodiscard]] double positive(std::string_view other_forms = "") const;
  [[nodiscard]] std::int64_t whole(std::int64_t least, std::int64_t most,
                                   std::string_view other_forms = "") const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& words) const;

  [[noreturn]] void fail(std::string_view problem) const;
  /// Names the line that holds byte `offset` of a text which may span several.
  [[noreturn]] void fail_within(std::size_t offset, std::string_view problem) const;
  [[noreturn]] void fail_expecting(std::string_view expected) const;

 private:
  Field(Node* node, const Node& place, std::string path)
      : node_(node), place_(&place), path_(std::move(path)) {}

  [[nodiscard]] bool is(Node::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  [[nodiscard]] std::string path_to(std::string_view key) const;

  Node* node_;
  const Node* place_;  ///< The node, or for an absent one the nearest map around it.
  std::string path_;
};

}  // namespace nashnet
