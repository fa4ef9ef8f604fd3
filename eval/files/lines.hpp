// What a single line holds.

#pragma once

#include <string_view>
#include <vector>

namespace simfil {

/// By its first and last byte alone, which is all that is asked of a line that no query wants.
bool looksLikeRecord(std::string_view line, bool isInLog);

/// By brackets and quotes alone, the parts of a line that is nothing but two or more arrays or
/// objects; otherwise none.
std::vector<std::string_view> gluedDocuments(std::string_view line);

} // namespace simfil
