#pragma once

#include "eval/files/file_format.hpp"
#include "eval/files/record_path.hpp"

namespace simfil {

/// What becomes of a bad record whose end is known, and of a bad file.
enum class OnDamage : std::uint8_t {
    /// A bad line is a row as it is, or is counted. Anything else fails the batch.
    Stop,
    /// Lines are treated as under Stop. Any other bad record joins the batch's damage.
    Report,
    /// Each bad record is a row, with its error in the batch's damage.
    Rows,
    /// Each bad record is counted.
    Skip,
};

/// How files are cut into records, and what becomes of bad ones.
struct ReadOptions {
    /// If this is set, the format is not guessed.
    std::optional<FileFormat> format;
    std::size_t longestRecord = 1'000'000'000;
    /// How much is read ahead to tell the format.
    std::size_t lookahead = std::size_t{16} << 20;
    /// This is so small that a batch and its tokens stay in the processor's cache.
    std::size_t batchSize = std::size_t{128} << 10;
    OnDamage onDamage = OnDamage::Stop;
    /// The records are the children of what this leads to in each document.
    std::optional<RecordPath> records = {};
    /// This tells whether a file that is one record must fit the memory limit.
    bool limitsDocument = false;
};

} // namespace simfil
