// What those who cut JSON values from a text share.
#pragma once

#include "eval/files/batch.hpp"
#include "eval/files/text_window.hpp"
#include "eval/json/tolerant_json.hpp"

namespace simfil {

/// Gives the size of the value at offset 0. It throws if that never ends, and so has swallowed all
/// records after it.
std::size_t sizeOfClosedValue(TextWindow& text);

/// Makes the error for a fault in a text that starts in that line.
Error errorInRecord(const JsonFault& fault, std::string_view text, std::int64_t firstLine,
                    char lineBreak);

/// Throws that error for the text from offset 0 on.
[[noreturn]] void refuseText(const JsonFault& fault, const TextWindow& text);

} // namespace simfil
