#include "eval/formats/conversion.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/json/tolerant_json.hpp"
#include "parser/utf8.hpp"

namespace simfil {

void requirePlainText(std::string_view format, std::string_view text, std::size_t firstLine) {
    const std::size_t bad = std::min(findInvalidUtf8(text), text.find('\0'));
    if (bad == std::string_view::npos) return;
    fail<Fault::Document>("malformed {}: {}, at line {}", format,
                          text[bad] == '\0' ? "it holds a zero byte" : badByteMessage(text[bad]),
                          firstLine + countByte(text.substr(0, bad), '\n'));
}

} // namespace simfil
