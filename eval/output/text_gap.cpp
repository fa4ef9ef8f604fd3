#include "eval/output/text_gap.hpp"

#include <algorithm>

namespace simfil {

TextGap::TextGap(std::string_view text) : text_(text) {
    for (std::size_t at = 0; at < text.size();) {
        const std::string_view rest = text.substr(at);
        std::size_t size = 1;
        if (rest.starts_with("//") || rest.starts_with("/*")) {
            endsInLineComment_ = rest[1] == '/';
            size =
                std::min(endsInLineComment_ ? rest.find_first_of("\r\n") : rest.find("*/", 2) + 2,
                         rest.size());
            if (endsInLineComment_) {
                const std::string_view line = rest.substr(0, size);
                size = std::min({size, line.find("\u2028"), line.find("\u2029")});
            }
            firstComment_ = std::min(firstComment_, at);
            endOfContent_ = at + size;
        } else if (rest[0] == ']' || rest[0] == '}') {
            break;
        } else if (rest[0] == ',') {
            comma_ = at;
            endOfContent_ = at + 1;
        } else if (rest[0] == '\n' || rest[0] == '\r') {
            lastLineBreak_ = at;
            size = rest.starts_with("\r\n") ? 2 : 1;
        }
        at += size;
    }
}

std::string_view TextGap::lastLineStart() const {
    if (lastLineBreak_ == npos) return {};
    const std::string_view line = text_.substr(lastLineBreak_);
    return line.substr(0, line.find_first_not_of(" \t\r\n"));
}

std::string TextGap::withoutComma() const {
    std::string rest(text_);
    return hasComma() ? rest.erase(comma_, 1) : rest;
}

std::string TextGap::afterRemoval() const {
    return hasComment() ? TextGap(text_.substr(firstComment_)).withoutComma() : "";
}

std::string TextGap::beforeRemoval(std::string_view following) const {
    if (!hasComment()) return "";
    // A line comment must not swallow what follows, nor may comments run into each other.
    const std::size_t next = following.find_first_not_of(" \t,");
    const bool breaksNext = next != npos && (following[next] == '\n' || following[next] == '\r');
    const bool keepsSpace =
        (endsInLineComment_ && !breaksNext) || (next != npos && following[next] == '/');
    const bool endsInComma = comma_ + 1 == endOfContent_;
    return TextGap(keepsSpace || endsInComma ? text_ : text_.substr(0, endOfContent_))
        .withoutComma();
}

} // namespace simfil
