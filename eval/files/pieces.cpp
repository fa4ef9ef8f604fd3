#include "eval/files/pieces.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/files/value_ends.hpp"
#include "text/utf8.hpp"

namespace simfil {

std::size_t sizeOfClosedValue(TextWindow& text) {
    const std::size_t end = skipValue(text, 0);
    if (end != TextWindow::npos && text[0] != '/') return end;
    std::string ignored;
    refuseText(rewriteAsStrictJson(text.session(), text.held(), ignored)
                   .value_or(JsonFault{"the text is cut off"}),
               text);
}

Error errorInRecord(const JsonFault& fault, std::string_view text, std::int64_t firstLine,
                    char lineBreak) {
    const std::string_view before = text.substr(0, fault.offset);
    const std::string_view next = text.substr(before.size());
    // A record can be cut short at a bad byte, which is then the cause.
    const bool isBadByte = !next.empty() && decodeUtf8(next).size == 0 &&
                           std::ranges::any_of(next.substr(0, 4), isAscii);
    const std::int64_t line = firstLine + static_cast<std::int64_t>(countByte(before, lineBreak));
    return Error(Fault::Document, fmt::format("malformed JSON: {}, at line {} near '{}'",
                                              isBadByte ? badByteMessage(next[0]) : fault.cause,
                                              line, excerptAround(text, before.size())))
        .atLine(line);
}

void refuseText(const JsonFault& fault, const TextWindow& text) {
    throw errorInRecord(fault, text.held(), text.lineAt(0), text.lineBreak());
}

} // namespace simfil
