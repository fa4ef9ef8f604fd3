// The work that writes the command's output on the thread that parsed the record.
#pragma once

#include "cli/record_editor.hpp"
#include "cli/value_writer.hpp"

namespace simfil::cli {

/// Writes each value of the query. Where they would take much room, it leaves the record and those
/// after it as rows, for the caller to print as the values come.
class ValuePrinting final : public RecordWork {
public:
    ValuePrinting(Session& session, const Options& options, const QueryText& query)
        : query_(session, query), writer_(options) {}

    bool take(const ParsedRecord& record, Batch& batch) override;

    /// Writes to the batch's output until that has the size. Gives false if values are left then.
    bool writeUpTo(std::size_t size, Batch& batch);
    void start(Input& record);

private:
    BoundQuery query_;
    ValueWriter writer_;
    const RecordOrigin* origin_ = nullptr;
};

/// Writes the records that match, or without a query all.
class RecordPrinting final : public RecordWork {
public:
    RecordPrinting(Session& session, const Options& options, const std::optional<QueryText>& query);

    bool take(const ParsedRecord& record, Batch& batch) override;

private:
    std::unique_ptr<BoundQuery> query_;
    Workspace workspace_;
    ValueWriter writer_;
};

/// Writes each record as it is after the edits. Those that an edit reached count as matches.
class EditPrinting final : public RecordWork {
public:
    EditPrinting(Session& session, const Request& request)
        : editor_(session, request), workspace_(session), writer_(request.options) {}

    bool take(const ParsedRecord& record, Batch& batch) override;

private:
    RecordEditor editor_;
    Workspace workspace_;
    ValueWriter writer_;
};

} // namespace simfil::cli
