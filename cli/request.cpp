#include "cli/request.hpp"

#include "cli/database.hpp"

namespace simfil::cli {
namespace {

std::atomic<bool> isInterrupted = false;

std::string adviceFor(const Error& error) {
    switch (error.remedy()) {
    case Remedy::None:
    case Remedy::SkipRow:
    case Remedy::ReadAsFile:
    case Remedy::PassAsBytes: break;
    case Remedy::OpenAsDatabase:
        return "a layer is read only from a plain file that is given by its path";
    case Remedy::ImportAsTable: return "the sqlite3 shell reads it with .import --csv";
    case Remedy::GivePath: return "FILE is the path of a file; JSON itself goes to standard input";
    case Remedy::RaiseSteps: return "--limit steps=COUNT changes it";
    case Remedy::RaiseMemory: return "--limit memory=BYTES changes it";
    case Remedy::RaiseStatementMilliseconds:
    case Remedy::RaiseMilliseconds: return "--limit milliseconds=COUNT changes it";
    case Remedy::RaiseRegexSteps: return "simplify it, or use --limit regex_steps=COUNT";
    case Remedy::SplitIntoRecords:
        return fmt::format("--records {} reads its largest array element by element",
                           shellWord(error.subject()));
    }
    return "";
}

} // namespace

Request::Request(const Options& given, Console& output)
    : options(given), console(output), session([] { return isInterrupted.load(); }) {
    session.limits() = options.limits;
    isInterrupted = false;
}

QueryText Request::queryOf(std::string text) const {
    QueryText query{std::move(text), {}};
    for (const auto& [argument, isJson] : options.arguments)
        query.parameters.push_back(
            {isJson ? HostValue::Type::JsonText : HostValue::Type::Text, {}, argument});
    return query;
}

std::optional<QueryText> Request::query() const {
    return options.query ? std::optional(queryOf(*options.query)) : std::nullopt;
}

void Request::report(const std::string& message) {
    if (!isQuiet_) console.say(message);
    hasFailed_ = true;
}

void Request::endInput() {
    try {
        omissions.finish(options.reading.records);
    } catch (const Error& error) {
        report(messageOf(error));
    }
}

void Request::interrupt() noexcept {
    isInterrupted = true;
    Database::interruptAll();
}

std::string messageOf(const std::exception& error) {
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return "out of memory";
    const auto* own = dynamic_cast<const Error*>(&error);
    return own != nullptr ? own->message(adviceFor(*own)) : error.what();
}

} // namespace simfil::cli
