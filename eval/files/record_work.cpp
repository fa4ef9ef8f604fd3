#include "eval/files/record_work.hpp"

#include "eval/plan/planner.hpp"

namespace simfil {
namespace {

/// Makes a row of each record that matches a query.
class Matching final : public RecordWork {
public:
    Matching(Session& session, const QueryText& query) : query_(session, query) {}

    bool take(const ParsedRecord& record, Batch&) override {
        return query_.matches(record.document);
    }

private:
    BoundQuery query_;
};

} // namespace

BoundQuery::BoundQuery(Session& session, const QueryText& query, CompileOptions options,
                       const Lower& lower)
    : program_(compileWith(session, query.text, options, lower)), machine_(session, *program_) {
    for (std::size_t i = 0; i < query.parameters.size(); ++i) machine_.bind(i, query.parameters[i]);
}

bool BoundQuery::matches(Input& document) {
    machine_.start(document);
    for (Value value; next(value);) {
        if (value.isTrue()) return true;
    }
    return false;
}

ByteFilter byteFilterFor(Session& session, const QueryText& query, CompileOptions options,
                         const Lower& lower) {
    const auto parameters =
        std::make_unique<BoundQuery>(session, QueryText{"null", query.parameters});
    return ByteFilter(std::make_unique<Planner>(session, query.text, options, lower)
                          ->plan(parameters->machine()));
}

RecordTask matchingRecords(QueryText query, ByteFilter filter) {
    return {[query = std::move(query)](Session& session) {
                return std::make_unique<Matching>(session, query);
            },
            std::move(filter), false, false};
}

} // namespace simfil
