#include "eval/index/terms.hpp"

#include <bit>

namespace simfil::index {

namespace {

/// The byte after the path. The first five are in the order of ValueTest's bits.
enum class Tag : std::uint8_t { Null, False, True, Array, Object, Number, String, Name };

constexpr unsigned pathWidth = 3;
constexpr unsigned cellWidth = 7;
/// A longer string is cut, and a checksum of the whole follows.
constexpr std::size_t keptTextBytes = 64;

void start(std::string& term, PathId path, Tag tag) {
    spellNoteTerm(term, path);
    term += static_cast<char>(tag);
}

std::string startOf(PathId path, Tag tag) {
    std::string term;
    start(term, path, tag);
    return term;
}

/// A number is a big-endian double with its sign bit set, or all bits flipped if it is negative,
/// without the zero bytes at its end. Ints are rounded to floats, which keeps their order.
void appendNumber(std::string& term, double number) {
    const auto bits = std::bit_cast<std::uint64_t>(number == 0 ? 0.0 : number);
    const std::uint64_t ordered = number < 0 ? ~bits : bits | (std::uint64_t{1} << 63);
    const auto zeroBytes = static_cast<unsigned>(std::countr_zero(ordered)) / 8;
    appendBigEndian(term, ordered >> (8 * zeroBytes), 8 - zeroBytes);
}

void appendText(std::string& term, std::string_view text) {
    term += text.substr(0, keptTextBytes);
    if (text.size() > keptTextBytes) appendBigEndian(term, checksumOf(text), 4);
}

/// Tells whether a term tells exactly on which side of the bound its value lies.
bool isKeptWhole(const std::optional<Value>& bound) {
    return !bound || std::abs(bound->real()) < 0x1p53;
}
bool isKeptWhole(const std::optional<std::string>& bound) {
    return !bound || bound->size() < keptTextBytes;
}

TermRange rangeOf(const NumberInterval& interval, PathId path) {
    // Several ints share the term of a large one, so there a bound counts as included.
    const auto spell = [&](const Value& bound, bool isAfterIfExact, bool isAfterIfRounded) {
        std::string term = startOf(path, Tag::Number);
        appendNumber(term, bound.real());
        return (std::abs(bound.real()) < 0x1p53 ? isAfterIfExact : isAfterIfRounded) ? term + '\0'
                                                                                     : term;
    };
    return {interval.low ? spell(*interval.low, !interval.includesLow, false)
                         : startOf(path, Tag::Number),
            interval.high ? spell(*interval.high, interval.includesHigh, true)
                          : startOf(path, Tag::String)};
}

TermRange rangeOf(const TextInterval& interval, PathId path) {
    TermRange range{startOf(path, Tag::String),
                    startOf(path, interval.high ? Tag::String : Tag::Name)};
    if (interval.low && interval.low == interval.high) {
        appendText(range.from, *interval.low);
        return rangeOfTerm(std::move(range.from));
    }
    if (interval.low) {
        range.from += interval.low->substr(0, keptTextBytes);
        if (!interval.includesLow && interval.low->size() <= keptTextBytes) range.from += '\0';
    }
    if (interval.high) {
        range.to += interval.high->substr(0, keptTextBytes);
        range.to.append(interval.high->size() > keptTextBytes ? 5 : 0, '\xFF');
        if (interval.includesHigh) range.to += '\0';
    }
    return range;
}

} // namespace

bool TermRange::wants(std::string_view term) const {
    if (!window) return true;
    std::uint64_t code = 0;
    for (const char byte : term.substr(std::min<std::size_t>(pathWidth, term.size())))
        code = (code << 8) | static_cast<unsigned char>(byte);
    return window->holds(code);
}

void spellNoteTerm(std::string& term, PathId note) {
    term.clear();
    appendBigEndian(term, note, pathWidth);
}

void spellValueTerm(std::string& term, PathId path, const Value& value) {
    switch (value.kind()) {
    case Kind::Null: return start(term, path, Tag::Null);
    case Kind::Bool: return start(term, path, value.isTrue() ? Tag::True : Tag::False);
    case Kind::Array: return start(term, path, Tag::Array);
    case Kind::Object: return start(term, path, Tag::Object);
    case Kind::String: start(term, path, Tag::String); return appendText(term, value.text());
    default: start(term, path, Tag::Number); appendNumber(term, value.real());
    }
}

void spellNameTerm(std::string& term, PathId otherMembers, std::string_view name) {
    start(term, otherMembers, Tag::Name);
    appendText(term, name);
}

void spellCellTerm(std::string& term, PathId cells, std::uint64_t code) {
    spellNoteTerm(term, cells);
    appendBigEndian(term, code, cellWidth);
}

TermRange rangeOfTerm(std::string term) {
    std::string after = term + '\0';
    return {std::move(term), std::move(after)};
}

TermRange rangeOfNote(PathId note) {
    std::string term;
    spellNoteTerm(term, note);
    return rangeOfTerm(std::move(term));
}

void addRangesOf(const ValueTest& test, PathId path, std::vector<TermRange>& ranges) {
    for (const Tag tag : {Tag::Null, Tag::False, Tag::True, Tag::Array, Tag::Object}) {
        if ((test.kinds >> static_cast<unsigned>(tag) & 1U) != 0)
            ranges.emplace_back(rangeOfTerm(startOf(path, tag))).isExact =
                tag == Tag::False || tag == Tag::True;
    }
    const auto add = [&](const auto& interval) {
        ranges.emplace_back(rangeOf(interval, path)).isExact =
            isKeptWhole(interval.low) && isKeptWhole(interval.high);
    };
    std::ranges::for_each(test.numbers, add);
    std::ranges::for_each(test.strings, add);
}

void addRangesOf(const Envelope& box, PathId cells, int level, std::vector<TermRange>& ranges) {
    const std::optional<CellWindow> window = CellWindow::meeting(box, level);
    if (!window) return;
    for (const auto& [first, end] : window->codeRanges()) {
        TermRange& range = ranges.emplace_back(TermRange{{}, {}, window});
        spellCellTerm(range.from, cells, first);
        spellCellTerm(range.to, cells, end);
    }
}

} // namespace simfil::index
