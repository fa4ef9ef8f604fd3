#pragma once

#include "eval/files/read_options.hpp"
#include "eval/files/text_window.hpp"

namespace simfil {

/// Tells whether a file whose name claims another format starts with nothing but JSON values.
bool startsAsJson(TextWindow& text);

/// Tells whether a file whose name claims nothing is no JSON and no log, and starts with a YAML
/// mapping or list.
bool provesToBeYaml(TextWindow& text, std::size_t lookahead);

/// What the start of a file shows it to be.
struct DetectedFormat {
    FileFormat format = FileFormat::Document;
    /// This tells whether it is read as a log, as one that is named so is even if it starts as JSON
    /// alone.
    bool isLog = false;
};

/// It looks at the text from its first value on, and throws for a format that is known but not
/// read. Where the options name the records, it does not hold a long document to tell more.
DetectedFormat detectJsonFormat(TextWindow& text, const ReadOptions& options, bool isNamedLog);

} // namespace simfil
