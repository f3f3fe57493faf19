#include "formats/text/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// Reordering a run of accents takes quadratic time, and no name or keyword is this long.
constexpr std::size_t kMaxNormalizedBytes = 4096;

std::string normalize(std::string_view text, int options) {
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  if (text.size() > kMaxNormalizedBytes || std::ranges::all_of(text, is_ascii)) {
    return std::string(text);
  }
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE));
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return length < 0 ? std::string(text) : std::string(bytes, bytes + length);
}

}  // namespace

std::string to_nfc(std::string_view text) { return normalize(text, UTF8PROC_COMPOSE); }

std::string to_nfd(std::string_view text) { return normalize(text, UTF8PROC_DECOMPOSE); }

std::string to_nfkc_casefold(std::string_view text) {
  return normalize(lower_case(text),
                   UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
}

std::string fold(std::string_view text) {
  return normalize(lower_case(text), UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK);
}

}  // namespace nashnet
