// SELECT simfil_diagnose(doc, 'properties.plase == "x"') FROM earthquakes
// SELECT simfil_lint('400 <= status < 500')
#include "eval/inspect/lint.hpp"
#include "eval/inspect/query_diagnosis.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// The aggregate that tells what looks mistaken in a query, from the rows that it ran on.
class Diagnose final : public Aggregate {
public:
    void add(const Call& call) override {
        if (isNull(call.arguments[1])) return;
        const std::string_view text = bytesOf(call.arguments[1]);
        if (!diagnosis_) {
            query_ = std::make_unique<Query>(call.connection.session(), text);
            diagnosis_ = std::make_unique<QueryDiagnosis>(call.connection.session(), text);
        }
        if (text != query_->program().source) {
            fail<Fault::Usage>("simfil_diagnose() needs the same query in every row; GROUP BY the "
                               "query to diagnose several");
        }
        ScopedInput document(call.connection);
        if (!document.load(hostValueOf(call.arguments[0]))) return;
        query_->bind(call.arguments.subspan(2));
        diagnosis_->add(document.input(), query_->asText(call.arguments.size() - 2).parameters);
    }

    void finish(const Result& result) override {
        result.json(diagnosis_ ? findingsAsJson(query_->program().source, diagnosis_->findings())
                               : "[]");
    }

private:
    /// It checks the query and its parameters as any other call does.
    std::unique_ptr<Query> query_;
    std::unique_ptr<QueryDiagnosis> diagnosis_;
};

} // namespace

void lintFunction(const Call& call) {
    if (isNull(call.arguments[0])) return;
    const std::string_view query = bytesOf(call.arguments[0]);
    // A query that does not compile is an error here as everywhere.
    static_cast<void>(std::make_unique<Query>(call.connection.session(), query));
    call.result().json(findingsAsJson(query, lintFindings(query)));
}

std::unique_ptr<Aggregate> makeDiagnose(Connection&) { return std::make_unique<Diagnose>(); }

} // namespace simfil::sql
