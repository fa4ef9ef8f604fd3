#include "sql/connection/query.hpp"

#include "parser/syntax_error.hpp"
#include "sql/host/advice.hpp"

namespace simfil::sql {
namespace {

/// This is added to an error if what was given as the query looks like a document.
std::string_view swapAdvice(Session& session, std::string_view query) {
    const std::string_view text = trimAsciiSpace(query);
    if (!text.starts_with('{') && !text.starts_with('[')) return "";
    const auto probe = std::make_unique<Input>(session, false);
    return !probe->check(text) && probe->isStrictText()
               ? "the arguments look swapped: the document comes first, then the query; "
               : "";
}

std::unique_ptr<const Program> compileOrExplain(Session& session, std::string_view text,
                                                CompileOptions options) {
    try {
        return compile(session, text, options);
    } catch (const syntax::SyntaxError& error) {
        const bool isUnknown = error.kind() == syntax::SyntaxError::Kind::UnknownFunction;
        const std::string message =
            fmt::format("{}{}", error.what(),
                        isUnknown ? "; SELECT * FROM simfil_functions lists them all" : "");
        fail<Fault::Usage>("{}{}", swapAdvice(session, text),
                           syntax::pointAt(text, error.span(), message));
    }
}

} // namespace

Query::Query(Session& session, std::string_view text, CompileOptions options)
    : program_(compileOrExplain(session, text, options)), purpose_(options.purpose),
      machine_(session, *program_) {}

Input& Query::ownInput() {
    if (!ownInput_) ownInput_ = std::make_unique<Input>(machine_.context().session, true);
    return *ownInput_;
}

void Query::requireParameters(std::size_t count) const {
    if (count >= program_->parameterCount) return;
    const std::string message =
        fmt::format("the query uses ${}, but the call passes {} parameter{} after it",
                    program_->parameterCount, count, count == 1 ? "" : "s");
    throw Error(Fault::Usage,
                syntax::pointAt(program_->source, program_->highestParameter, message));
}

void Query::bindLike(const Query& other, std::size_t count) {
    requireParameters(count);
    for (std::size_t index = 0; index < program_->parameterCount; ++index)
        bindOne(index, other.machine_.parameter(index).source());
}

void Query::bindOne(std::size_t index, const HostValue& value) {
    // The old identity must go even if binding fails halfway.
    const std::uint64_t before = std::exchange(identity_, 0);
    if (!machine_.bind(index, value)) identity_ = before;
}

std::uint64_t Query::identity() {
    struct Identities {
        std::uint64_t latest = 0;
    };
    if (identity_ == 0) identity_ = ++machine_.context().session.shared<Identities>().latest;
    return identity_;
}

QueryText Query::asText(std::size_t parameterCount) const {
    QueryText query{program_->source, {}};
    for (std::size_t index = 0; index < parameterCount; ++index)
        query.parameters.push_back(machine_.parameter(index).source());
    return query;
}

void Query::bindEach(SqlArguments parameters, unsigned unchanged) {
    requireParameters(parameters.size());
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        if ((unchanged >> index & 1U) != 0) continue;
        bindOne(index, parameterOf(parameters[index]));
    }
}

Condition Query::plan(std::span<const System> systems) {
    if (!planner_)
        planner_ = std::make_unique<Planner>(machine_.context().session, program_->source,
                                             CompileOptions{.purpose = purpose_});
    return planner_->plan(machine_, systems);
}

bool Query::start(Input& input, const HostValue& document, Input::Lifetime lifetime) {
    try {
        if (!loadDocument(input, document, lifetime)) return false;
    } catch (const Error& error) {
        if (error.fault() != Fault::Document) throw;
        fail<Fault::Document>("{}{}", swapAdvice(machine_.context().session, program_->source),
                              messageOf(error));
    }
    machine_.start(input);
    return true;
}

bool Query::nextOrNull(Value& value) {
    try {
        return machine_.next(value);
    } catch (const Error& error) {
        throw shown(error);
    }
}

bool Query::next(Value& value) {
    while (nextOrNull(value)) {
        if (!value.isNull()) return true;
    }
    return false;
}

Value Query::valueOn(const Value& subject) {
    try {
        return machine_.valueOn(subject);
    } catch (const Error& error) {
        throw shown(error);
    }
}

bool Query::hasTrueValue() {
    for (Value value; next(value);) {
        if (value.isTrue()) return true;
    }
    return false;
}

void Query::shrink() {
    // A large parameter is dropped here.
    identity_ = 0;
    machine_.shrink();
    if (ownInput_) ownInput_->shrink();
    if (planner_) planner_->shrink();
}

} // namespace simfil::sql
