#pragma once

#include "eval/base/session.hpp"
#include "eval/files/unpacking.hpp"
#include "eval/json/encodings.hpp"

namespace simfil {

/// A stream as UTF-8, of which only the part from the current position on is held.
/// Offsets count from that position. Views last until more is read.
///
/// Offset 0 is `text_[start_]`, which stands at byte `position_` and in line `line_` of the stream;
/// the bytes before it are dropped at the next read. The stream goes on with the rest of `text_`,
/// then `zerosHeldBack_` zeros, then `raw_`, then what `source_` has yet to give. `encoding_` is
/// set by the first read, and `lineBreak_` once a line end has shown which it is.
class TextWindow {
public:
    static constexpr std::size_t npos = std::string_view::npos;

    /// Looking further ahead than `longest` bytes is an error.
    TextWindow(Session& session, ByteSource source, std::size_t longest)
        : session_(session),
          source_(std::move(source), static_cast<std::size_t>(session.limits().memory)),
          longest_(longest) {}

    /// A window without a stream, for `show`.
    explicit TextWindow(Session& session) : TextWindow(session, nullptr, npos) {}

    /// Makes a copy of the text all that there is. It stands at that line and position of its file.
    void show(std::string_view text, std::int64_t line, std::size_t position, char lineBreak);

    /// Tells whether there is a byte at the offset; reads as far as that.
    bool has(std::size_t offset) { return start_ + offset < text_.size() || readUpTo(offset); }
    char operator[](std::size_t offset) const { return text_[start_ + offset]; }
    [[nodiscard]] std::string_view held() const { return std::string_view(text_).substr(start_); }

    /// Gives the offset of the byte from `from` on, or of the stream's end; npos if that is past
    /// `limit`.
    std::size_t find(char byte, std::size_t from, std::size_t limit = npos);

    /// Works as `find` does, for the byte that ends a line.
    std::size_t findLineEnd(std::size_t from, std::size_t limit = npos);

    [[nodiscard]] Session& session() const { return session_; }
    [[nodiscard]] std::size_t longest() const { return longest_; }
    [[nodiscard]] bool isPacked() const { return source_.isPacked(); }
    /// Tells whether all that is left of the stream is held.
    [[nodiscard]] bool isHeldToEnd() const { return isExhausted_ && raw_.empty(); }

    void advance(std::size_t count);
    /// Moves past whole lines of about that many bytes, or one longer line, and returns the size of
    /// their copy at the start of `out`. It is zero at the end of the stream.
    std::size_t takeLines(std::string& out, std::size_t wanted);
    /// Moves back before the end of what was last taken.
    void giveBack(std::string_view end);
    /// Gives the line of the byte at the offset, counted from 1.
    [[nodiscard]] std::int64_t lineAt(std::size_t offset) const;
    /// How many bytes of UTF-8 lie before offset 0, a byte order mark aside.
    [[nodiscard]] std::size_t position() const { return position_; }
    /// Gives LF, unless the stream starts with lines that end in CR alone.
    [[nodiscard]] char lineBreak() const { return lineBreak_.value_or('\n'); }

private:
    bool readUpTo(std::size_t offset);
    void checkLength() const;
    std::size_t readInto(std::span<char> room);
    void readBlock();
    void begin();
    void append(std::string_view converted);

    Session& session_;
    UnpackedSource source_;
    std::size_t longest_;
    std::optional<Encoding> encoding_;

    /// These bytes are read, but not yet converted.
    std::string raw_;
    std::string text_;
    std::size_t start_ = 0;
    std::size_t position_ = 0;
    std::int64_t line_ = 1;
    std::optional<char> lineBreak_;
    /// This counts the zero bytes that nothing has followed yet. At the end of the stream they are
    /// padding.
    std::size_t zerosHeldBack_ = 0;
    bool isExhausted_ = false;
};

} // namespace simfil
