#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace nashnet {

inline constexpr std::size_t kMaxDocumentBytes = std::size_t{4} << 20U;

/// A file, or one option on the command line.
struct Origin {
  std::string name;
  std::string text;
  bool is_file = true;

  /// Throws InputError with "name:line: problem", or with no line for an option.
  [[noreturn]] void fail(std::size_t offset, std::string_view problem) const;
};

/// YAML or JSON as a plain tree, in the order written, with aliases and merge keys resolved.
struct Node {
  enum class Kind : std::uint8_t { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  std::string key;  ///< Of an entry in a map.
  std::string text;
  std::vector<Node> children;
  std::shared_ptr<const Origin> origin;
  std::size_t offset = 0;  ///< Of its key if it has one, else of its value.
  std::size_t value_offset = 0;

  /// Null if this map has no such key.
  [[nodiscard]] Node* find(std::string_view name);
  /// The entry of this map, added as null if it was absent.
  Node& entry(std::string_view name);
  void erase(std::string_view name);
  void set_text(std::string scalar);
};

/// Throws InputError for bad syntax, a repeated key, or aliases that multiply past the limit.
Node parse_document(Origin origin);

/// YAML that parses back to the same map.
std::string to_yaml(const Node& map);

}  // namespace nashnet
