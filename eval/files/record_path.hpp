#pragma once

#include "eval/base/error.hpp"

#include <span>
#include <string>
#include <vector>

namespace simfil {

/// The names that lead from a document to a container. Without any, that is the document.
using RecordPath = std::vector<std::string>;

/// Reads names with dots between them, as in `data."all items"`, or `_`. Throws for anything else.
RecordPath parseRecordPath(std::string_view text);

std::string spellRecordPath(std::span<const std::string> names);

/// Gives the name that a key of JSON or JSON5 stands for, with or without quotes, or nothing if it
/// is malformed.
std::optional<std::string> nameInKey(std::string_view key);

/// Adds to an error about a document that is too large the advice to read its largest array by its
/// elements, if names lead to any. The document may be cut off.
Error withAdviceToSplit(const Error& error, std::string_view document);

} // namespace simfil
