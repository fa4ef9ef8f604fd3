#include "eval/records/text_window.hpp"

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
    if (const std::string_view format = foreignFormatOf(raw_); !format.empty()) {
        fail<Fault::Document>(
            "it is {}", raw_.starts_with("\x1F\x8B") ? "gzipped twice; unpack it once" : format);
    }
    const auto [encoding, markSize] = detectEncoding(raw_);
    encoding_ = encoding;
    raw_.erase(0, markSize);
    if (raw_.find('\n') == npos && raw_.find('\r') < raw_.size() - 1) lineBreak_ = '\r';
}

bool TextWindow::readUpTo(std::size_t offset) {
    if (!encoding_) begin();
    text_.erase(0, std::exchange(start_, 0));
    while (offset >= text_.size() && !(isExhausted_ && raw_.empty())) {
        if (text_.size() > longest_ && text_.size() - longest_ > blockSize * 256) {
            fail<Fault::Limit>("the record at line {} is longer than SQLite's length limit of {} "
                               "bytes, or a bracket or quote in it is not closed",
                               line_, longest_);
        }
        if (raw_.size() < 4 && !isExhausted_) readBlock();
        if (encoding_ == Encoding::Utf8) {
            text_ += raw_;
            raw_.clear();
            continue;
        }
        raw_.erase(
            0, appendUtf16AsUtf8(text_, raw_, encoding_.value_or(Encoding::Utf8), isExhausted_));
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

void TextWindow::advance(std::size_t count) {
    count = std::min(count, held().size());
    line_ = lineAt(count);
    start_ += count;
}

std::size_t TextWindow::lineAt(std::size_t offset) const {
    const std::string_view before = held().substr(0, offset);
    std::size_t line = line_;
    for (std::size_t at = before.find(lineBreak_); at != npos;
         at = before.find(lineBreak_, at + 1)) {
        ++line;
    }
    return line;
}

} // namespace simfil
