// What a single line holds.

#pragma once

#include <string_view>
#include <vector>

namespace simfil {

/// Judges by the first and last byte alone, which is all that is asked of a line that no query
/// wants.
bool looksLikeRecord(std::string_view line, bool isInLog);

/// Splits a line that is nothing but two or more arrays or objects, by brackets and quotes alone.
/// Any other line gives no parts.
std::vector<std::string_view> gluedDocuments(std::string_view line);

} // namespace simfil
