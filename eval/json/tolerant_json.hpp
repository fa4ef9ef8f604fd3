#pragma once

#include "eval/base/session.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace simfil {

/// The offsets from `begin` to before `end`.
struct ByteRange {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
};

/// Why a text is no JSON, and where that shows.
struct JsonFault {
    enum class Kind : std::uint8_t { Malformed, CutOff, SecondDocument, TextFollows };

    std::string cause;
    std::size_t offset = 0;
    Kind kind = Kind::Malformed;
};

/// Rewrites JSON5 as SQLite accepts it, with Python's NaN and Infinity, as strict JSON.
/// It runs only on text that the fast reader refused, so it is also what finds the cause.
/// `places`, if given, receives where each token of the result stands in the text.
std::optional<JsonFault> rewriteAsStrictJson(const Session& session, std::string_view text,
                                             std::string& out,
                                             std::vector<ByteRange>* places = nullptr);

std::string badByteMessage(char byte);

/// Tells whether the text holds nothing but what JSON5 counts as white space.
bool isBlank(std::string_view text);

} // namespace simfil
