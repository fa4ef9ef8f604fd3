// SELECT simfil_diagnose(doc, 'properties.plase == "x"') FROM earthquakes
#include "eval/inspect/diagnosis.hpp"
#include "eval/inspect/precedence.hpp"
#include "parser/syntax_error.hpp"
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

        const auto run = [&](Query& query) {
            return matches(query, document.input(), call.arguments.subspan(2));
        };
        run(*plain_);
        run(*observed_);
        for (Alternative& alternative : alternatives_) {
            if (alternative.query && !alternative.hasMatched) {
                alternative.hasMatched = run(*alternative.query);
            }
        }
    }

    void finish(const Result& result) override {
        if (!diagnosis_) return result.json("[]");
        std::vector<Finding> findings = diagnosis_->findings();
        if (failure_) findings.push_back(*failure_);
        for (const Alternative& alternative : alternatives_) {
            findings.push_back(alternative.finding);
            if (!alternative.hasMatched) findings.back().fix.reset();
        }
        result.json(findingsAsJson(plain_->program().source, std::move(findings)));
    }

private:
    /// Another reading of the query, offered only if it matches some row.
    struct Alternative {
        Finding finding;
        std::unique_ptr<Query> query;
        bool hasMatched = false;
    };

    void begin(Session& session, std::string_view text) {
        plain_ = std::make_unique<Query>(session, text);
        observed_ = std::make_unique<Query>(session, text,
                                            CompileOptions{true, Probes::MembersAndOperators});
        for (const Finding& finding : precedenceFindings(text)) {
            Alternative& alternative = alternatives_.emplace_back(Alternative{finding, nullptr});
            try {
                alternative.query =
                    std::make_unique<Query>(session, compile(session, finding.fix.value_or("")));
            } catch (const syntax::SyntaxError&) {
                // Its parentheses took the query past a limit.
                alternative.query = nullptr;
            }
        }
        diagnosis_ = std::make_unique<Diagnosis>(observed_->program());
        observed_->machine().context().observer = diagnosis_.get();
    }

    /// Takes every value, so that the probes see all that the query reads.
    bool matches(Query& query, Input& input, SqlArguments parameters) {
        query.bind(parameters);
        query.machine().start(input);
        bool isMatch = false;
        try {
            for (Value value; query.machine().next(value);) isMatch = isMatch || value.isTrue();
        } catch (const Error& error) {
            if (error.fault() != Fault::Evaluation) throw;
            if (&query == plain_.get() && !failure_) {
                failure_ = Finding{fmt::format("the query fails on some rows: {}", error.what()),
                                   error.span().value_or(syntax::Span{}),
                                   {}};
            }
        }
        return isMatch;
    }

    std::unique_ptr<Query> plain_;
    std::unique_ptr<Query> observed_;
    std::unique_ptr<Diagnosis> diagnosis_;
    std::vector<Alternative> alternatives_;
    std::optional<Finding> failure_;
};

} // namespace

std::unique_ptr<Aggregate> makeDiagnose(Connection&) { return std::make_unique<Diagnose>(); }

} // namespace simfil::sql
