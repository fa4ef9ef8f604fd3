// What those who cut JSON values from a text share.
#pragma once

#include "eval/files/batch.hpp"
#include "eval/files/text_window.hpp"
#include "eval/json/tolerant_json.hpp"

namespace simfil {

/// The projected system of a collection, which its features take along when they are cut from it.
class LentSystem {
public:
    LentSystem() = default;
    /// It is the one that the object names, if any.
    LentSystem(Session& session, std::string_view collection);

    /// Moves the value of that size at offset 0 into the batch's pieces.
    Record& cutPiece(TextWindow& text, std::size_t size, Batch& batch) const;

private:
    /// How each feature is to begin; empty if there is no system to lend.
    std::string featureStart_;
};

/// The size of the value at offset 0. It throws if that never ends, and so has swallowed all
/// records after it.
std::size_t sizeOfClosedValue(TextWindow& text);

/// For a fault in a text that starts in that line.
Error errorInRecord(const JsonFault& fault, std::string_view text, std::int64_t firstLine,
                    char lineBreak);

/// The same for the text from offset 0 on.
[[noreturn]] void refuseText(const JsonFault& fault, const TextWindow& text);

} // namespace simfil
