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

/// What a key of JSON or JSON5 stands for, with or without quotes. Nothing if it is malformed.
std::optional<std::string> nameInKey(std::string_view key);

/// For an error about a document that is too large, which may be cut off: if names lead to arrays
/// in it, the same error with the advice to read the largest by its elements.
Error withAdviceToSplit(const Error& error, std::string_view document);

} // namespace simfil
