#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

#include "formats/scenario/document.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxDepth = 32;
constexpr std::size_t kMaxValues = 500'000;

std::size_t offset_of(const YAML::Mark& mark) {
  return static_cast<std::size_t>(std::max(mark.pos, 0));
}

/// Builds the tree from the parser's events. yaml-cpp's own tree would keep repeated keys and let
/// an alias contain itself.
class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const std::shared_ptr<const Origin>& origin)
      : origin_(origin), root_{.origin = origin} {}

  Node take_root() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(Node::Kind::kNull, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    add(make(Node::Kind::kScalar, mark, text), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) origin_->fail(offset_of(mark), "an alias cannot contain itself");
    count(found->second, open_.size(), offset_of(mark));
    add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Node::Kind::kList, mark), anchor});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({make(Node::Kind::kMap, mark), anchor});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::optional<Node> key;  ///< Waits for its value.
    std::map<std::string, std::size_t> key_offsets;
    std::vector<Node> inherited;  ///< From `<<`; the map's own keys override these.
  };

  Node make(Node::Kind kind, const YAML::Mark& mark, const std::string& text = {}) {
    const std::size_t offset = offset_of(mark);
    Node node{
        .kind = kind, .text = text, .origin = origin_, .offset = offset, .value_offset = offset};
    count(node, open_.size(), offset);
    return node;
  }

  void count(const Node& node, std::size_t depth, std::size_t offset) {
    bytes_ += node.key.size() + node.text.size();
    if (depth > kMaxDepth) {
      origin_->fail(offset,
                    fmt::format("this nests deeper than the limit of {} levels", kMaxDepth));
    }
    if (++values_ > kMaxValues || bytes_ > 2 * kMaxDocumentBytes) {
      origin_->fail(offset, fmt::format("with aliases written out, this passes the limit of {} "
                                        "values or {} MiB; move large tables into CSV files",
                                        kMaxValues, 2 * kMaxDocumentBytes >> 20U));
    }
    for (const Node& child : node.children) count(child, depth + 1, offset);
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    std::erase_if(done.inherited, [&](const Node& entry) {
      return !done.key_offsets.emplace(entry.key, 0).second;
    });
    std::vector<Node>& entries = done.node.children;
    entries.insert(entries.begin(), done.inherited.begin(), done.inherited.end());
    add(std::move(done.node), done.anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count(node, open_.size(), node.offset);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      set_root(std::move(node));
    } else if (open_.back().node.kind == Node::Kind::kList) {
      open_.back().node.children.push_back(std::move(node));
    } else if (!open_.back().key) {
      set_key(open_.back(), std::move(node));
    } else {
      set_value(open_.back(), std::move(node));
    }
  }

  void set_root(Node node) {
    if (node.kind == Node::Kind::kNull) return;
    if (root_.kind != Node::Kind::kNull) {
      origin_->fail(node.offset, "a second document starts here; keep to one");
    }
    root_ = std::move(node);
  }

  void set_key(Open& map, Node key) {
    if (key.kind != Node::Kind::kScalar) {
      origin_->fail(key.offset, "a key must be a word; put it in quotes");
    }
    if (const auto [first, is_new] = map.key_offsets.emplace(key.text, key.offset); !is_new) {
      origin_->fail(key.offset,
                    fmt::format("the key {} is repeated, first given on line {}; keep one",
                                excerpt(key.text), line_of(origin_->text, first->second)));
    }
    map.key = std::move(key);
  }

  void set_value(Open& map, Node value) {
    value.key = std::move(map.key->text);
    value.offset = map.key->offset;
    map.key.reset();
    if (value.key != "<<") {
      map.node.children.push_back(std::move(value));
    } else if (value.kind == Node::Kind::kList) {
      for (const Node& parent : value.children) inherit(map, parent);
    } else {
      inherit(map, value);
    }
  }

  void inherit(Open& map, const Node& parent) const {
    if (parent.kind != Node::Kind::kMap) origin_->fail(parent.offset, "<< merges only maps");
    map.inherited.insert(map.inherited.end(), parent.children.begin(), parent.children.end());
  }

  std::shared_ptr<const Origin> origin_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
};

std::string_view advice_on(const YAML::Exception& error, std::string_view text) {
  const std::string_view before = text.substr(0, offset_of(error.mark));
  text.remove_prefix(before.rfind('\n') + 1);
  const std::string_view line = take_line(text);
  if (line.starts_with('\t') || error.msg.find("tab") != std::string::npos) {
    return "indent with spaces, not tabs";
  }
  if (before.find(":\u00A0") != std::string_view::npos) {
    return "a colon above is followed by a no-break space; type a plain one";
  }
  if (error.msg.find("escape") != std::string::npos || error.msg.find("hex") != std::string::npos) {
    return "put text that has a backslash in single quotes";
  }
  if (error.msg.find("flow") != std::string::npos) {
    return "close every bracket, and inside { } or [ ] put a formula in quotes";
  }
  return "check the indentation and the space after each colon, or put the value in quotes";
}

}  // namespace

Node parse_document(Origin origin) {
  const auto shared = std::make_shared<const Origin>(std::move(origin));
  TreeBuilder builder(shared);
  try {
    std::istringstream stream(shared->text);
    YAML::Parser parser(stream);
    // Not a loop: after a stray comma the parser finds empty documents for ever.
    if (parser.HandleNextDocument(builder)) parser.HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    shared->fail(offset_of(error.mark), fmt::format("this is not valid YAML ({}); {}", error.msg,
                                                    advice_on(error, shared->text)));
  }
  return builder.take_root();
}

}  // namespace nashnet
