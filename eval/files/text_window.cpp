#include "eval/files/text_window.hpp"

#include "eval/base/byte_search.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace simfil {
namespace {

constexpr std::size_t blockSize = std::size_t{128} << 10;
/// This is enough for any signature of a format.
constexpr std::size_t signatureSize = 16;
/// The signature of a tar archive stands far back, behind a name that is padded with zeros.
constexpr std::size_t paddedSignatureSize = 265;

} // namespace

std::size_t TextWindow::readInto(std::span<char> room) {
    session_.checkInterrupt();
    try {
        const std::size_t count = source_.read(room);
        isExhausted_ = count == 0;
        return count;
    } catch (const Error& error) {
        if (position_ == 0 && text_.empty() && raw_.empty() && error.fault() == Fault::Usage) throw;
        const std::int64_t line = lineAt(held().size());
        throw error.saying(fmt::format("{}, at line {}", error.what(), line)).atLine(line);
    }
}

void TextWindow::readBlock() {
    const auto block = std::make_unique_for_overwrite<char[]>(blockSize);
    raw_.append(block.get(), readInto({block.get(), blockSize}));
}

void TextWindow::checkLength() const {
    constexpr std::size_t lookaheadAllowance = blockSize * 256;
    const std::size_t size = text_.size() + zerosHeldBack_;
    if (size > longest_ && size - longest_ > lookaheadAllowance) {
        fail<Fault::Limit>("the record at line {} is longer than SQLite's length limit of {} "
                           "bytes, or a bracket or quote in it is not closed",
                           line_, longest_);
    }
    const std::size_t longestPacked =
        std::max(static_cast<std::size_t>(session_.limits().memory) / 32, lookaheadAllowance);
    if (size > longestPacked && source_.isImplausiblyPacked()) {
        fail<Fault::Limit, Remedy::RaiseMemory>(
            "the record at line {} unpacks to more than the limit of {} bytes, which holds for "
            "data packed more than {} to 1",
            line_, longestPacked, UnpackedSource::greatestPlausibleRatio);
    }
}

void TextWindow::begin() {
    while (!isExhausted_ &&
           raw_.size() < (raw_.find('\0') == npos ? signatureSize : paddedSignatureSize))
        readBlock();
    if (const auto format = foreignFormatOf(raw_)) {
        if (format->remedy == Remedy::ReadAsFile)
            fail<Fault::Document>("it is packed twice; unpack it once");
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
        checkLength();
        if (raw_.size() < 4 && !isExhausted_) readBlock();
        // Whether lines end in CR must not depend on the pieces in which a pipe delivers them.
        while (!lineBreak_ && !isExhausted_ && raw_.size() < blockSize && raw_.find('\r') != npos &&
               raw_.find('\n') == npos)
            readBlock();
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
            fail<Fault::Document>("the file is cut off inside a UTF-16 character, at line {}",
                                  lineAt(held().size()));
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
    assert(start_ <= text_.size());
    count = std::min(count, held().size());
    line_ = lineAt(count);
    start_ += count;
    position_ += count;
}

std::int64_t TextWindow::lineAt(std::size_t offset) const {
    return line_ + static_cast<std::int64_t>(countByte(held().substr(0, offset), lineBreak()));
}

void TextWindow::show(std::string_view text, std::int64_t line, std::size_t position,
                      char lineBreak) {
    text_ = text;
    start_ = 0;
    line_ = line;
    position_ = position;
    lineBreak_ = lineBreak;
    encoding_ = Encoding::Utf8;
    isExhausted_ = true;
}

void TextWindow::giveBack(std::string_view end) {
    text_.replace(0, std::exchange(start_, 0), end);
    line_ -= static_cast<std::int64_t>(countByte(end, lineBreak()));
    position_ -= end.size();
}

std::size_t TextWindow::takeLines(std::string& out, std::size_t wanted) {
    const auto makeRoom = [&](std::size_t size) { out.resize(std::max(out.size(), size)); };
    // Plain UTF-8 goes straight to where it is wanted.
    const bool needsNoConversion = encoding_ == Encoding::Utf8 && lineBreak_ && raw_.empty() &&
                                   zerosHeldBack_ == 0 && !isExhausted_;
    if (needsNoConversion && held().size() < wanted && held().find(lineBreak()) == npos) {
        makeRoom(held().size() + wanted);
        const std::size_t kept = held().copy(out.data(), npos);
        const std::string_view fresh(out.data() + kept, readInto({out.data() + kept, wanted}));
        const std::size_t whole = fresh.rfind(lineBreak()) + 1;
        if (whole > 0) {
            line_ += static_cast<std::int64_t>(countByte(fresh, lineBreak()));
            position_ += kept + whole;
            text_.clear();
            start_ = 0;
        }
        append(fresh.substr(whole));
        if (whole > 0) return kept + whole;
    }
    if (!has(0)) return 0;
    const std::size_t firstEnd = findLineEnd(0);
    const std::size_t size = std::min(
        std::max(firstEnd + 1, held().substr(0, wanted).rfind(lineBreak()) + 1), held().size());
    makeRoom(size);
    held().copy(out.data(), size);
    advance(size);
    return size;
}

} // namespace simfil
