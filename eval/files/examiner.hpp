#pragma once

#include "eval/files/batch.hpp"
#include "eval/plan/byte_filter.hpp"
#include "eval/vm/machine.hpp"

namespace simfil {

/// The records that are wanted. The parameters' bytes must outlast the reading.
struct RecordQuery {
    std::string text;
    std::vector<HostValue> parameters;
    ByteFilter filter;
};

/// Parses the records of batches and picks the rows. Each thread has its own, which shares nothing.
/// Where each record has a frame of its own, a bad one is a row as it is, or no match. Elsewhere
/// nothing after damage can be trusted, so it is an error.
class Examiner {
public:
    /// Without a query, every record is a row.
    Examiner(Session& session, const RecordQuery* query);

    void examine(Batch& batch);

private:
    void examineLines();
    void examineLikelyLines();
    void examineLine(std::string_view line, std::size_t number);
    void examinePieces(bool filters);
    [[nodiscard]] bool isRuledOut() const;
    void examineConverted();
    /// Null if it is no document.
    Input* load(std::string_view text, std::optional<JsonFault>& fault);
    void offer(std::string_view text, std::size_t line, Input* document);
    bool isMatch(Input& document, std::size_t line);

    Session& session_;
    const RecordQuery* query_;
    std::unique_ptr<const Program> program_;
    std::unique_ptr<Machine> machine_;
    Input block_;
    Input single_;
    Batch* batch_ = nullptr;
    bool isBlockScanned_ = false;
    /// What the filter is asked about, for the record in hand.
    std::string_view unit_;
    /// Where the filter lets most through, parsing everything in one go is faster.
    std::size_t batchesUnfiltered_ = 0;
};

} // namespace simfil
