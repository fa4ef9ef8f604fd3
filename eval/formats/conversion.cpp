#include "eval/formats/conversion.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/json/tolerant_json.hpp"
#include "text/utf8.hpp"

namespace simfil {

void requirePlainText(std::string_view format, std::string_view text, std::size_t firstLine) {
    const std::size_t bad = std::min(findInvalidUtf8(text), text.find('\0'));
    if (bad == std::string_view::npos) return;
    const std::size_t line = firstLine + countByte(text.substr(0, bad), '\n');
    const std::string cause =
        text[bad] == '\0' ? "it holds a zero byte" : badByteMessage(text[bad]);
    throw Error(Fault::Document, fmt::format("malformed {}: {}, at line {}", format, cause, line))
        .atLine(static_cast<std::int64_t>(line));
}

} // namespace simfil
