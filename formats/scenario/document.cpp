#include "formats/scenario/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

bool needs_no_quotes(std::string_view text) {
  const std::string lower = lower_case(text);
  return lower != "null" && lower.find_first_not_of("-.") != std::string::npos &&
         lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_+-.") == std::string::npos;
}

void write_scalar(std::string_view text, std::string& out) {
  if (needs_no_quotes(text)) {
    out += text;
    return;
  }
  out += '"';
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') out += '\\';
    if (letter == '\n') {
      out += "\\n";
    } else if (static_cast<unsigned char>(letter) < ' ') {
      out += fmt::format("\\x{:02x}", static_cast<int>(letter));
    } else {
      out += letter;
    }
  }
  out += '"';
}

void write_on_one_line(const Node& node, std::string& out) {
  if (node.kind == Node::Kind::kScalar) return write_scalar(node.text, out);
  if (node.kind == Node::Kind::kNull) {
    out += "null";
    return;
  }
  const bool is_map = node.kind == Node::Kind::kMap;
  out += is_map ? '{' : '[';
  for (const Node& child : node.children) {
    if (&child != node.children.data()) out += ", ";
    if (is_map) {
      write_scalar(child.key, out);
      out += ": ";
    }
    write_on_one_line(child, out);
  }
  out += is_map ? '}' : ']';
}

void write_map(const Node& map, std::size_t indent, std::string& out) {
  for (const Node& entry : map.children) {
    out.append(indent, ' ');
    write_scalar(entry.key, out);
    if (entry.kind == Node::Kind::kMap && !entry.children.empty()) {
      out += ":\n";
      write_map(entry, indent + 2, out);
    } else {
      out += ": ";
      write_on_one_line(entry, out);
      out += '\n';
    }
  }
}

}  // namespace

void Origin::fail(std::size_t offset, std::string_view problem) const {
  if (is_file) fail_at(name, line_of(text, offset), problem);
  throw InputError(fmt::format("{}: {}", name, problem));
}

Node* Node::find(std::string_view name) {
  const auto found = std::ranges::find(children, name, &Node::key);
  return kind != Kind::kMap || found == children.end() ? nullptr : &*found;
}

Node& Node::entry(std::string_view name) {
  kind = Kind::kMap;
  if (Node* found = find(name)) return *found;
  return children.emplace_back(Node{.key = std::string(name), .origin = origin, .offset = offset});
}

void Node::erase(std::string_view name) {
  std::erase_if(children, [&](const Node& child) { return child.key == name; });
}

void Node::set_text(std::string scalar) {
  kind = Kind::kScalar;
  text = std::move(scalar);
  children.clear();
}

std::string to_yaml(const Node& map) {
  std::string out;
  write_map(map, 0, out);
  return out;
}

}  // namespace nashnet
