#pragma once

#include "eval/files/file_format.hpp"
#include "eval/files/text_window.hpp"

namespace simfil {

/// For a file whose name claims another format: whether its start is nothing but JSON values.
bool startsAsJson(TextWindow& text);

/// Of the text from its first value on. Throws for a format that is known but not read.
FileFormat detectJsonFormat(TextWindow& text, std::size_t lookahead, bool isNamedLog);

} // namespace simfil
