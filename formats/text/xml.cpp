#include "formats/text/xml.hpp"

#include <fmt/core.h>

#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {

pugi::xml_document parse_xml(std::string_view text, const std::string& file) {
  // pugixml leaves entities unexpanded, which is safe but would corrupt names.
  if (const std::size_t entity = text.find("<!ENTITY"); entity != std::string_view::npos) {
    fail_at(file, line_of(text, entity),
            "XML entity definitions are not read; write their text out in full");
  }
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    fail_at(file, line_of(text, static_cast<std::size_t>(parsed.offset)),
            fmt::format("the XML is malformed or cut short: {}", parsed.description()));
  }
  const pugi::xml_node second = document.document_element().next_sibling();
  if (second.type() == pugi::node_element) {
    fail_at(file, line_of(text, static_cast<std::size_t>(second.offset_debug())),
            "a second document; keep one to a file");
  }
  return document;
}

bool is_a(pugi::xml_node element, std::string_view name) {
  const std::string_view full = element.name();
  return element.type() == pugi::node_element && full.substr(full.find(':') + 1) == name;
}

pugi::xml_node child_of(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return is_a(child, name); });
}

}  // namespace nashnet
