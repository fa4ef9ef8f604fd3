// SELECT simfil_diagnose(doc, 'properties.plase == "x"') FROM earthquakes
// SELECT simfil_lint('400 <= status < 500')
#include "eval/inspect/diagnosis.hpp"
#include "eval/inspect/lint.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

class Diagnose final : public Aggregate {
public:
    void add(const Call& call) override {
        if (isNull(call.arguments[1])) return;
        const std::string_view text = bytesOf(call.arguments[1]);
        if (!diagnosis_) begin(call.connection.session(), text);
        if (text != plain_->program().source) {
            fail<Fault::Usage>("simfil_diagnose() needs the same query in every row; GROUP BY the "
                               "query to diagnose several");
        }
        ScopedInput document(call.connection);
        if (!document.load(hostValueOf(call.arguments[0]))) return;

        run(*plain_, document.input(), call.arguments.subspan(2));
        run(*observed_, document.input(), call.arguments.subspan(2));
    }

    void finish(const Result& result) override {
        if (!diagnosis_) return result.json("[]");
        const std::string& query = plain_->program().source;
        std::vector<Finding> findings = diagnosis_->findings();
        if (failure_) findings.push_back(*failure_);
        const std::vector<Finding> traps = lintFindings(query);
        // Within a trap, the rest are only its symptoms.
        std::erase_if(findings, [&](const Finding& finding) {
            return std::ranges::any_of(traps, [&](const Finding& trap) {
                return trap.span.begin <= finding.span.begin && finding.span.end <= trap.span.end;
            });
        });
        findings.insert(findings.begin(), traps.begin(), traps.end());
        result.json(findingsAsJson(query, std::move(findings)));
    }

private:
    void begin(Session& session, std::string_view text) {
        plain_ = std::make_unique<Query>(session, text);
        observed_ = std::make_unique<Query>(session, text,
                                            CompileOptions{true, Probes::MembersAndOperators});
        diagnosis_ = std::make_unique<Diagnosis>(observed_->program());
        observed_->machine().context().observer = diagnosis_.get();
    }

    /// Takes every value, so that the probes see all that the query reads.
    void run(Query& query, Input& input, SqlArguments parameters) {
        query.bind(parameters);
        query.machine().start(input);
        try {
            for (Value value; query.machine().next(value);) {
            }
        } catch (const Error& error) {
            if (error.fault() != Fault::Evaluation) throw;
            if (&query == plain_.get() && !failure_) {
                failure_ = Finding{fmt::format("the query fails on some rows: {}", error.what()),
                                   error.span().value_or(syntax::Span{}),
                                   {}};
            }
        }
    }

    std::unique_ptr<Query> plain_;
    std::unique_ptr<Query> observed_;
    std::unique_ptr<Diagnosis> diagnosis_;
    std::optional<Finding> failure_;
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
