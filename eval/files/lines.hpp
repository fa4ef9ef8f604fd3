// What a single line holds.

#pragma once

#include <string_view>
#include <vector>

namespace simfil {

/// By brackets and quotes alone, the object at the end of the line; empty if there is none.
std::string_view objectAtEnd(std::string_view line);

/// The same for a line that is nothing but two or more arrays or objects; otherwise none.
std::vector<std::string_view> gluedDocuments(std::string_view line);

} // namespace simfil
