#include "sql/tables/calls_ahead.hpp"

#include "eval/operations/packed_value.hpp"

namespace simfil::sql {
namespace {

constexpr std::size_t mostCallsAhead = 32;
/// Nobody may ask for an answer, so it must not take long, nor much room.
constexpr std::int64_t stepsAheadPerByte = 64;
constexpr std::size_t bytesAheadPerByte = 4;
constexpr std::size_t allowanceAhead = 256;

/// The output has one of these for each common call, and after it a packed value.
enum class Ahead : std::uint8_t { Unknown, Scalar, Json };

} // namespace

/// Computes the common calls on each chosen record, and writes their answers to the batch.
class CallsAhead::Work final : public RecordWork {
public:
    explicit Work(std::unique_ptr<RecordWork> choice) : choice_(std::move(choice)) {}

    void add(Session& session, const Call& call) {
        calls_.emplace_back(call.answer, std::make_unique<BoundQuery>(session, call.query));
    }

    bool take(const ParsedRecord& record, Batch& batch) override {
        if (choice_ && !choice_->take(record, batch)) return false;
        // A call in SQL knows nothing of files.
        record.document.document().setOrigins({});
        for (const auto& [answer, query] : calls_) {
            const std::size_t start = batch.output.size();
            if (write(answer, query->machine(), record, batch.output)) continue;
            batch.output.resize(start);
            appendPlain(batch.output, Ahead::Unknown);
        }
        return true;
    }

private:
    /// If it fails, the call itself will do so too, should it ever be made.
    static bool write(CallAnswer answer, Machine& machine, const ParsedRecord& record,
                      std::string& out) {
        const std::size_t size = record.record.size + allowanceAhead;
        try {
            machine.start(record.document);
            machine.context().budget.narrowTo(stepsAheadPerByte * static_cast<std::int64_t>(size));
            const ComputedAnswer computed(answer, machine);
            const Value json = Value::ofString(computed.json);
            const Value& value = computed.json.empty() ? computed.scalar : json;
            if (!value.isSelfContained() && value.text().size() > bytesAheadPerByte * size)
                return false;
            appendPlain(out, computed.json.empty() ? Ahead::Scalar : Ahead::Json);
            appendPacked(machine.context(), out, value, Nodes::Forgotten);
            return true;
        } catch (const Error& error) {
            if (error.fault() == Fault::Interrupt) throw;
            return false;
        }
    }

    std::unique_ptr<RecordWork> choice_;
    std::vector<std::pair<CallAnswer, std::unique_ptr<BoundQuery>>> calls_;
};

void CallsAhead::noteCall(CallAnswer answer, Query& query) {
    for (Call& call : calls_) {
        if (call.answer != answer || call.identity != query.identity()) continue;
        ++call.uses;
        return;
    }
    // A call whose parameters change from row to row would fill any list.
    if (calls_.size() == mostCallsAhead) return;
    Call call{answer, query.identity(), query.asText(query.program().parameterCount), {}, 1};
    for (HostValue& parameter : call.query.parameters)
        parameter.bytes = call.bytes.emplace_back(parameter.bytes);
    calls_.push_back(std::move(call));
}

std::unique_ptr<RecordWork> CallsAhead::workAfter(std::unique_ptr<RecordWork> choice,
                                                  Session& session) const {
    if (std::ranges::none_of(calls_, [&](const Call& call) { return isCommon(call); }))
        return choice;
    auto work = std::make_unique<Work>(std::move(choice));
    for (const Call& call : calls_) {
        if (isCommon(call)) work->add(session, call);
    }
    return work;
}

bool CallsAhead::give(CallAnswer answer, Query& query, std::string_view output,
                      const Result& result) const {
    for (const Call& call : calls_) {
        if (!isCommon(call)) continue;
        const auto form = takePlain<Ahead>(output);
        const Value value = form == Ahead::Unknown ? Value() : takePacked(output);
        if (call.identity != query.identity() || call.answer != answer) continue;
        if (form == Ahead::Scalar) result.scalar(value);
        if (form == Ahead::Json) result.json(value.text());
        return form != Ahead::Unknown;
    }
    return false;
}

} // namespace simfil::sql
