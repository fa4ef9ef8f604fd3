#include "eval/files/text_window.hpp"

#include <algorithm>
#include <utility>

namespace simfil {
namespace {

constexpr std::size_t blockSize = std::size_t{128} << 10;
/// Enough for any signature of a format.
constexpr std::size_t signatureSize = 16;

} // namespace

void TextWindow::readBlock() {
    session_.checkInterrupt();
    block_.resize(blockSize);
    const std::size_t count = source_(block_);
    raw_.append(block_, 0, count);
    isExhausted_ = count == 0;
}

void TextWindow::begin() {
    while (raw_.size() < signatureSize && !isExhausted_) readBlock();
    if (const auto format = foreignFormatOf(raw_)) {
        if (format->remedy == Remedy::ReadAsFile)
            fail<Fault::Document>("it is gzipped twice; unpack it once");
        throw Error(Fault::Document, fmt::format("it is {}", format->description), format->remedy);
    }
    const auto [encoding, markSize] = detectEncoding(raw_);
    encoding_ = encoding;
    raw_.erase(0, markSize);
}

void TextWindow::append(std::string_view converted) {
    const std::size_t content = converted.find_last_not_of('\0') + 1;
    const std::size_t fresh = text_.size() - (text_.ends_with('\r') ? 1 : 0);
    if (content > 0)
        text_.append(std::exchange(zerosHeldBack_, 0), '\0').append(converted.substr(0, content));
    zerosHeldBack_ += converted.size() - content;
    if (lineBreak_) return;
    if (text_.find('\n', fresh) != npos) {
        lineBreak_ = '\n';
    } else if (text_.find('\r', fresh) < text_.size() - 1) {
        lineBreak_ = '\r';
    }
}

bool TextWindow::readUpTo(std::size_t offset) {
    if (!encoding_) begin();
    text_.erase(0, std::exchange(start_, 0));
    while (offset >= text_.size() && !(isExhausted_ && raw_.empty())) {
        if (const std::size_t size = text_.size() + zerosHeldBack_;
            size > longest_ && size - longest_ > blockSize * 256) {
            fail<Fault::Limit>("the record at line {} is longer than SQLite's length limit of {} "
                               "bytes, or a bracket or quote in it is not closed",
                               line_, longest_);
        }
        if (raw_.size() < 4 && !isExhausted_) readBlock();
        if (encoding_ == Encoding::Utf8) {
            append(raw_);
            raw_.clear();
            continue;
        }
        std::string converted;
        raw_.erase(0, appendUtf16AsUtf8(converted, raw_, encoding_.value_or(Encoding::Utf8),
                                        isExhausted_));
        append(converted);
        if (isExhausted_ && !raw_.empty()) {
            fail<Fault::Document>("the file is cut off inside a UTF-16 character");
        }
    }
    return offset < text_.size();
}

std::size_t TextWindow::find(char byte, std::size_t from, std::size_t limit) {
    for (; has(from); from = held().size()) {
        if (const std::size_t found = held().find(byte, from); found != npos) return found;
        if (held().size() > limit) return npos;
    }
    return held().size();
}

std::size_t TextWindow::findLineEnd(std::size_t from, std::size_t limit) {
    while (!lineBreak_ && held().size() <= limit && has(held().size())) {
    }
    return find(lineBreak(), from, limit);
}

void TextWindow::advance(std::size_t count) {
    count = std::min(count, held().size());
    line_ = lineAt(count);
    start_ += count;
}

std::size_t TextWindow::lineAt(std::size_t offset) const {
    const std::string_view before = held().substr(0, offset);
    std::size_t line = line_;
    for (std::size_t at = before.find(lineBreak()); at != npos;
         at = before.find(lineBreak(), at + 1)) {
        ++line;
    }
    return line;
}

} // namespace simfil
