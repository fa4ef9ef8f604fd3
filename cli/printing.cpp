#include "cli/printing.hpp"

namespace simfil::cli {
namespace {

constexpr std::size_t leastRoomForOutput = std::size_t{2} << 20;

void writeWholeRecord(ValueWriter& writer, Workspace& workspace, Input& record, Batch& batch) {
    Context& context = workspace.restart(record.bytes().size());
    context.document = &record.document();
    writer.writeRecord(context, record, batch.output);
}

} // namespace

bool ValuePrinting::take(const ParsedRecord& record, Batch& batch) {
    if (!batch.rows.empty()) return true;
    const std::array counts{batch.trueCount, batch.falseCount};
    start(record.document);
    if (writeUpTo(std::max(leastRoomForOutput, 2 * batch.size), batch)) return false;
    batch.output.resize(record.record.output);
    batch.trueCount = counts[0];
    batch.falseCount = counts[1];
    return true;
}

void ValuePrinting::start(Input& record) {
    origin_ = record.document().originOf(0);
    query_.machine().start(record);
}

bool ValuePrinting::writeUpTo(std::size_t size, Batch& batch) {
    for (Value value; query_.next(value);) {
        if (value.isNull()) continue;
        writer_.writeValue(query_.context(), value, origin_, batch.output);
        ++(value.isTrue() ? batch.trueCount : batch.falseCount);
        query_.machine().renewBudget();
        if (batch.output.size() >= size) return false;
    }
    return true;
}

RecordPrinting::RecordPrinting(Session& session, const Options& options,
                               const std::optional<QueryText>& query)
    : query_(query ? std::make_unique<BoundQuery>(session, *query) : nullptr), workspace_(session),
      writer_(options) {}

bool RecordPrinting::take(const ParsedRecord& record, Batch& batch) {
    if (query_ && !query_->matches(record.document)) return false;
    writeWholeRecord(writer_, workspace_, record.document, batch);
    ++batch.trueCount;
    return false;
}

bool EditPrinting::take(const ParsedRecord& record, Batch& batch) {
    const RecordEditor::Outcome outcome = editor_.edit(record.document);
    batch.trueCount += outcome == RecordEditor::Outcome::Untouched ? 0 : 1;
    if (outcome != RecordEditor::Outcome::Removed)
        writeWholeRecord(writer_, workspace_, editor_.result(), batch);
    return false;
}

} // namespace simfil::cli
