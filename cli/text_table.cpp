#include "cli/text_table.hpp"

#include "text/utf8.hpp"

#include <ranges>
#include <utf8proc.h>

namespace simfil::cli {
namespace {

/// A longer cell pushes the rest of its own row to the right, and no other.
constexpr std::size_t widestColumn = 80;

/// Counts a terminal's cells. The text must be valid UTF-8.
std::size_t widthOf(std::string_view text) {
    std::size_t width = 0;
    while (!text.empty()) {
        const CodePoint next = decodeUtf8(text);
        width +=
            static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(next.value)));
        text.remove_prefix(next.size);
    }
    return width;
}

} // namespace

void TextTable::set(const std::string& column, std::string_view text) {
    const auto [place, isNew] = places_.try_emplace(column, columns_.size());
    if (isNew) columns_.push_back({withoutControls(column), widthOf(withoutControls(column))});
    if (text.empty()) return;
    const Cell& cell = rows_.back().emplace_back(Cell{place->second, withoutControls(text)});
    std::size_t& width = columns_[cell.column].width;
    width = std::max(width, std::min(widthOf(cell.text), widestColumn));
}

void TextTable::printRow(Console& console, const std::vector<Cell>& row) const {
    std::vector<std::string_view> texts(columns_.size());
    for (const Cell& cell : row | std::views::reverse) texts[cell.column] = cell.text;
    std::string line;
    for (std::size_t i = 0; i < texts.size(); ++i)
        line.append(texts[i]).append(
            columns_[i].width - std::min(widthOf(texts[i]), columns_[i].width) + 2, ' ');
    console.print(line.substr(0, line.find_last_not_of(' ') + 1) + '\n');
}

void TextTable::print(Console& console) const {
    if (columns_.empty()) return;
    std::vector<Cell> headings;
    headings.reserve(columns_.size());
    for (const Column& column : columns_) headings.push_back({headings.size(), column.heading});
    printRow(console, headings);
    for (const std::vector<Cell>& row : rows_) printRow(console, row);
}

} // namespace simfil::cli
