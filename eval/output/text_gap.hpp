#pragma once

#include <string>
#include <string_view>

namespace simfil {

/// The text between two values of JSON or JSON5: white space, comments and at most one comma.
class TextGap {
public:
    /// The text may go on past a closing bracket, where nothing is looked at.
    explicit TextGap(std::string_view text);

    [[nodiscard]] bool hasComma() const { return comma_ != npos; }
    [[nodiscard]] bool hasComment() const { return firstComment_ != npos; }
    /// Tells where its last comma or comment ends, which is zero if it is all white space.
    [[nodiscard]] std::size_t endOfContent() const { return endOfContent_; }
    /// Gives its last line break outside comments, with the indentation after it; empty if it has
    /// none.
    [[nodiscard]] std::string_view lastLineStart() const;
    /// Gives the white space at its end.
    [[nodiscard]] std::string_view closingSpace() const { return text_.substr(endOfContent_); }

    [[nodiscard]] std::string withoutComma() const;
    /// Gives what stays of it when the value before it goes: its comments, which move to that
    /// place.
    [[nodiscard]] std::string afterRemoval() const;
    /// Gives what stays of it when the value after it goes, which is the last. `following` comes
    /// next.
    [[nodiscard]] std::string beforeRemoval(std::string_view following) const;

private:
    static constexpr std::size_t npos = std::string_view::npos;

    std::string_view text_;
    std::size_t comma_ = npos;
    std::size_t firstComment_ = npos;
    std::size_t endOfContent_ = 0;
    std::size_t lastLineBreak_ = npos;
    bool endsInLineComment_ = false;
};

} // namespace simfil
