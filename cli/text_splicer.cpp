#include "cli/text_splicer.hpp"

#include "text/utf8.hpp"

namespace simfil::cli {
namespace {

std::string asUtf16(std::string_view text, Encoding encoding) {
    std::string bytes;
    const auto append = [&](char32_t unit) {
        const auto high = static_cast<char>(unit >> 8);
        const auto low = static_cast<char>(unit);
        bytes += encoding == Encoding::Utf16Big ? std::string{high, low} : std::string{low, high};
    };
    while (!text.empty()) {
        const auto [point, size] = decodeUtf8(text);
        if (point >= 0x10000) append(0xD800 + ((point - 0x10000) >> 10));
        append(point >= 0x10000 ? 0xDC00 + (point & 0x3FF) : point);
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return bytes;
}

} // namespace

TextSplicer::TextSplicer(const std::string& path) : name_(path), file_(path) {
    readMore();
    if (const auto format = foreignFormatOf(raw_)) {
        const std::string_view what = format->description.substr(0, format->description.find(';'));
        fail<Fault::Usage>("cannot edit '{}' in place, since it is {} and no plain JSON", path,
                           what);
    }
    const auto [encoding, markSize] = detectEncoding(raw_);
    encoding_ = encoding;
    file_.write(raw_.substr(0, markSize));
    raw_.erase(0, markSize);
}

void TextSplicer::readMore() {
    constexpr std::size_t blockSize = std::size_t{64} << 10;
    const std::size_t kept = raw_.size();
    raw_.resize(kept + blockSize);
    raw_.resize(kept + file_.read({raw_.data() + kept, blockSize}));
    isExhausted_ = raw_.size() == kept;
}

std::string_view TextSplicer::advanceToward(std::size_t position) {
    while (start_ == text_.size() && position_ < position && !isExhausted_) {
        readMore();
        text_.clear();
        start_ = 0;
        if (encoding_ == Encoding::Utf8) {
            text_.swap(raw_);
            continue;
        }
        const std::size_t used = appendUtf16AsUtf8(text_, raw_, encoding_, isExhausted_);
        if (asUtf16(text_, encoding_) !=
            std::string_view(raw_).substr(0, isExhausted_ ? raw_.size() : used))
            fail<Fault::Usage>("cannot edit '{}' in place, since its UTF-16 is damaged", name_);
        raw_.erase(0, used);
    }
    const std::string_view piece = std::string_view(text_).substr(start_, position - position_);
    start_ += piece.size();
    position_ += piece.size();
    return piece;
}

void TextSplicer::copyUpTo(std::size_t position) {
    for (std::string_view piece; !(piece = advanceToward(position)).empty();) write(piece);
}

std::string TextSplicer::takeUpTo(std::size_t position) {
    std::string passed;
    for (std::string_view piece; !(piece = advanceToward(position)).empty();) passed += piece;
    return passed;
}

void TextSplicer::write(std::string_view text) {
    encoding_ == Encoding::Utf8 ? file_.write(text) : file_.write(asUtf16(text, encoding_));
}

void TextSplicer::commit() {
    copyUpTo(SIZE_MAX);
    file_.commit();
}

} // namespace simfil::cli
