#pragma once

#include "parser/tree.hpp"

#include <fmt/format.h>

#include <memory>
#include <optional>
#include <stdexcept>

namespace simfil {

enum class Fault : std::uint8_t {
    /// An operation met values that it cannot take. Only these are caught by `try`.
    Evaluation,
    Document,
    /// What an index has stored is not what it wrote.
    Damage,
    Usage,
    Limit,
    Interrupt,
};

/// What the user can do about an error. Only the host can say how, in its own terms.
enum class Remedy : std::uint8_t {
    None,
    SkipRow,
    ReadAsFile,
    OpenAsDatabase,
    GivePath,
    ImportAsTable,
    PassAsBytes,
    RaiseSteps,
    RaiseMemory,
    RaiseRegexSteps,
    /// The error's subject is the path of the array that may be read element by element.
    SplitIntoRecords,
    /// It comes with an interrupt, so that nothing on the way catches it.
    RaiseMilliseconds,
    RaiseStatementMilliseconds,
};

/// A failure for the user to read. Code tells errors apart by their Fault and Remedy alone.
class Error : public std::runtime_error {
public:
    Error(Fault fault, const std::string& message, Remedy remedy = Remedy::None)
        : std::runtime_error(message), fault_(fault), remedy_(remedy) {}

    /// Gives a copy with the place where it happened before its message.
    [[nodiscard]] Error within(std::string_view place) const {
        return saying(fmt::format("{}: {}", place, what()));
    }
    /// Gives a copy that has another message.
    [[nodiscard]] Error saying(const std::string& message) const {
        Error reworded = *this;
        static_cast<std::runtime_error&>(reworded) = std::runtime_error(message);
        return reworded;
    }
    /// Gives a copy that names the record which starts in that line of its file.
    [[nodiscard]] Error inRecord(std::int64_t line) const {
        return within(fmt::format("the record at line {}", line)).atLine(line);
    }
    [[nodiscard]] Error atLine(std::int64_t line) const {
        Error placed = *this;
        placed.line_ = line;
        return placed;
    }
    [[nodiscard]] Error withRemedy(Remedy remedy, std::string subject) const {
        Error advised = *this;
        advised.remedy_ = remedy;
        advised.subject_ = std::make_shared<const std::string>(std::move(subject));
        return advised;
    }
    /// What the remedy applies to, if it needs that said.
    [[nodiscard]] std::string_view subject() const {
        return subject_ ? *subject_ : std::string_view();
    }
    /// The line of its file that the error belongs to, if that is known.
    [[nodiscard]] std::optional<std::int64_t> line() const { return line_; }
    [[nodiscard]] Remedy remedy() const { return remedy_; }

    [[nodiscard]] Fault fault() const { return fault_; }
    /// The part of the query that was running, if one was.
    [[nodiscard]] std::optional<syntax::Span> span() const { return span_; }
    void blame(syntax::Span span) { span_ = span_.value_or(span); }
    /// Gives a copy that knows the text that its span lies in.
    [[nodiscard]] Error inQuery(std::string_view query) const;
    /// Gives all for the user to read: the cause, the host's advice on the remedy, and the spot in
    /// the query.
    [[nodiscard]] std::string message(std::string_view advice) const;

private:
    Fault fault_;
    Remedy remedy_;
    std::optional<syntax::Span> span_;
    std::optional<std::int64_t> line_;
    /// These are shared, so that copying an error cannot throw.
    std::shared_ptr<const std::string> query_;
    std::shared_ptr<const std::string> subject_;
};

[[noreturn, gnu::cold]] inline void
throwFormatted(Fault fault, Remedy remedy, fmt::string_view format, fmt::format_args arguments) {
    throw Error(fault, fmt::vformat(format, arguments), remedy);
}

template <Fault Kind = Fault::Evaluation, Remedy Cure = Remedy::None, typename... Arguments>
[[noreturn, gnu::cold, gnu::noinline]] void fail(fmt::format_string<Arguments...> format,
                                                 Arguments&&... arguments) {
#if FMT_VERSION >= 100000
    throwFormatted(Kind, Cure, format.get(), fmt::make_format_args(arguments...));
#else
    throwFormatted(Kind, Cure, format, fmt::make_format_args(arguments...));
#endif
}

} // namespace simfil
