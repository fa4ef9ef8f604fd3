#pragma once

#include "eval/base/session.hpp"

#include <string_view>

namespace simfil {

/// One event of a YAML parser. Its views last until the next event is read.
struct YamlEvent {
    enum class Type : std::uint8_t {
        StreamEnd,
        DocumentStart,
        Scalar,
        Alias,
        SequenceStart,
        MappingStart,
        CollectionEnd,
        /// The stream starts or a document ends.
        Other,
    };

    Type type = Type::Other;
    /// The content of a scalar, or the name of an alias.
    std::string_view text;
    std::string_view anchor;
    /// The tag with its handle expanded, or empty if there is none.
    std::string_view tag;
    /// This tells whether a scalar is neither quoted nor a block.
    bool isPlain = false;
    /// Where the brace that opens a mapping stands, counted from 1; or 0 if there is none.
    std::size_t brace = 0;

    /// Tells whether nothing at all is written for the node, as after the colon in `a:`.
    [[nodiscard]] bool isOmitted() const {
        return type == Type::Scalar && isPlain && text.empty() && anchor.empty() && tag.empty();
    }
};

/// A parser's events for a text whose lines end in LF. The text must outlive it.
class YamlEvents {
public:
    YamlEvents(const YamlEvents&) = delete;
    YamlEvents& operator=(const YamlEvents&) = delete;
    virtual ~YamlEvents() = default;

    /// Moves to the next event, or throws if the text is malformed there.
    const YamlEvent& next();
    [[nodiscard]] const YamlEvent& present() const { return present_; }
    /// The line of the file in which the present event stands, or in which parsing failed.
    [[nodiscard]] std::size_t line() const { return firstLine_ + linesBefore_; }
    /// How many lines at the start of the text are known to hold no cause of a refusal.
    [[nodiscard]] std::size_t soundLines() const { return soundLines_; }
    [[noreturn]] void refuse(std::string_view cause) const;

protected:
    YamlEvents(const Session& session, std::size_t firstLine)
        : session_(session), firstLine_(firstLine) {}

    virtual YamlEvent parse() = 0;
    void setLinesBefore(std::size_t count) { linesBefore_ = count; }
    /// The lines before the present event count as sound anyway. This adds those of a block scalar.
    void setSoundLines(std::size_t count) { soundLines_ = count; }

private:
    const Session& session_;
    std::size_t firstLine_;
    std::size_t linesBefore_ = 0;
    std::size_t soundLines_ = 0;
    std::size_t count_ = 0;
    YamlEvent present_;
};

[[noreturn]] void refuseYaml(std::string_view cause, std::size_t line);

} // namespace simfil
