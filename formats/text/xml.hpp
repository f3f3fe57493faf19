#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

// Only the readers of XML formats include this.
namespace nashnet {

/// Throws InputError if `text` is malformed, defines entities or holds a second document.
pugi::xml_document parse_xml(std::string_view text, const std::string& file);

/// Whether `element` has this name, under any namespace prefix or none.
bool is_a(pugi::xml_node element, std::string_view name);
/// The first child with this name, or a null node.
pugi::xml_node child_of(pugi::xml_node parent, std::string_view name);

}  // namespace nashnet
