#pragma once

#include <string>
#include <string_view>

// Each function returns text that is not valid UTF-8 unchanged.
namespace nashnet {

/// Normalization Form C, in which an accented letter is one code point.
std::string to_nfc(std::string_view text);
/// Normalization Form D, in which accents follow their letter, as macOS writes file names.
std::string to_nfd(std::string_view text);
/// The same for texts that differ only in letter case, in width or in their kind of space.
std::string to_nfkc_casefold(std::string_view text);
/// In lower case and without accents, in any script. For matching keywords, never names.
std::string fold(std::string_view text);

}  // namespace nashnet
