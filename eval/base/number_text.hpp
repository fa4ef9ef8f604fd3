#pragma once

#include <cstdint>
#include <string>

namespace simfil {

/// Writes the shortest digits that read back as the same number, as in `2`, `0.001` and `1e-07`.
void appendShortest(std::string& out, double number);
/// Writes as `appendShortest` does, but a whole number ends in `.0`.
void appendFloat(std::string& out, double number);
void appendInt(std::string& out, std::int64_t number);

/// JSON has no infinity, so it is written as a number too large for a double.
void appendJsonFloat(std::string& out, double number);

} // namespace simfil
