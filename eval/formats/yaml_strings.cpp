#include "eval/formats/yaml_strings.hpp"

#include "text/literals.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace simfil {

namespace {

/// Moves past spaces, tabs and line breaks, and gives them.
std::string_view takeYamlBlanks(std::string_view& rest) {
    const std::string_view blanks = rest.substr(0, rest.find_first_not_of(" \t\n"));
    rest.remove_prefix(blanks.size());
    return blanks;
}

std::size_t breaksIn(std::string_view blanks) {
    return static_cast<std::size_t>(std::ranges::count(blanks, '\n'));
}

/// The text starts behind the backslash.
std::optional<char32_t> takeYamlEscape(std::string_view& rest) {
    constexpr std::string_view letters = "0abt\tnvfre \"/\\N_LP";
    constexpr std::u32string_view meanings(U"\0\a\b\t\t\n\v\f\r\x1B \"/\\\x85\xA0\u2028\u2029",
                                           letters.size());
    if (rest.empty()) return std::nullopt;
    const char letter = rest[0];
    rest.remove_prefix(1);
    if (const std::size_t known = letters.find(letter); known != std::string_view::npos)
        return meanings[known];
    const std::size_t digits = letter == 'x' ? 2 : letter == 'u' ? 4 : 8;
    const std::optional<char32_t> code = parseHexDigits(rest, digits);
    if (!code || *code > 0x10FFFF) return std::nullopt;
    rest.remove_prefix(digits);
    if (!isHighSurrogate(*code) && !isLowSurrogate(*code)) return code;
    const char32_t low =
        rest.starts_with("\\u") ? parseHexDigits(rest.substr(2), 4).value_or(0) : 0;
    if (!isHighSurrogate(*code) || !isLowSurrogate(low)) return std::nullopt;
    rest.remove_prefix(6);
    return joinSurrogates(*code, low);
}

} // namespace

std::size_t detectedIndentation(std::string_view lines, int parentIndentation) {
    const std::size_t text = lines.find_first_not_of(" \n");
    if (text == std::string_view::npos) return SIZE_MAX;
    const std::size_t column = text - (lines.substr(0, text).rfind('\n') + 1);
    const bool isEnd = column == 0 && startsWithYamlMarker(lines.substr(text));
    return isEnd || static_cast<std::ptrdiff_t>(column) <= parentIndentation ? SIZE_MAX : column;
}

std::string_view takeYamlLine(std::string_view& rest) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    return line;
}

std::string_view withoutLeadingYamlComments(std::string_view text) {
    for (std::string_view rest = text; !rest.empty(); text = rest) {
        const std::string_view line = takeYamlLine(rest);
        const std::size_t first = line.find_first_not_of(" \t");
        if (first != std::string_view::npos && line[first] != '#') break;
    }
    return text;
}

bool startsWithYamlMarker(std::string_view text) {
    return (text.starts_with("---") || text.starts_with("...")) &&
           (text.size() == 3 || isAsciiSpace(text[3]));
}

std::optional<std::string> flowScalarContent(std::string_view source, char quote) {
    std::string content;
    while (!source.empty()) {
        if (const std::string_view blanks = takeYamlBlanks(source); !blanks.empty()) {
            const std::size_t breaks = breaksIn(blanks);
            content += breaks == 0   ? std::string(blanks)
                       : breaks == 1 ? " "
                                     : std::string(breaks - 1, '\n');
        } else if (quote != '"' || source[0] != '\\') {
            content += source[0];
            source.remove_prefix(quote == '\'' && source.starts_with("''") ? 2 : 1);
        } else if (source.remove_prefix(1); source.starts_with('\n')) {
            content.append(breaksIn(takeYamlBlanks(source)) - 1, '\n');
        } else if (const std::optional<char32_t> code = takeYamlEscape(source)) {
            appendUtf8(content, *code);
        } else {
            return std::nullopt;
        }
    }
    return content;
}

BlockScalar readBlockScalar(std::string_view header, std::string_view lines,
                            int parentIndentation) {
    const std::size_t digit = header.find_first_of("123456789");
    const std::size_t indentation =
        digit == std::string_view::npos
            ? detectedIndentation(lines, parentIndentation)
            : static_cast<std::size_t>(std::max(parentIndentation, 0) + header[digit] - '0');
    BlockScalar scalar;
    std::size_t breaks = 0;
    bool mayFold = false;
    for (; scalar.size < lines.size(); ++breaks) {
        const std::string_view line =
            lines.substr(scalar.size, lines.find('\n', scalar.size) - scalar.size);
        if (std::min(line.find_first_not_of(' '), indentation) <
                std::min(indentation, line.size()) ||
            startsWithYamlMarker(line))
            break;
        scalar.size += line.size() + 1;
        if (line.size() <= indentation) continue;
        const bool isFoldable =
            header[0] == '>' && line[indentation] != ' ' && line[indentation] != '\t';
        const bool folds = std::exchange(mayFold, isFoldable) && isFoldable;
        scalar.content += folds && breaks == 1 ? " " : std::string(breaks - (folds ? 1 : 0), '\n');
        scalar.content += line.substr(indentation);
        breaks = 0;
    }
    // The last line of the text may have no line break to keep.
    if (scalar.size > lines.size()) --breaks;
    if (header.find('+') != std::string_view::npos) {
        scalar.content.append(breaks, '\n');
    } else if (header.find('-') == std::string_view::npos && !scalar.content.empty() &&
               breaks > 0) {
        scalar.content += '\n';
    }
    return scalar;
}

} // namespace simfil
