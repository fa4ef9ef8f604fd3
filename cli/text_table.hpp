#pragma once

#include "cli/console.hpp"

#include <unordered_map>
#include <vector>

namespace simfil::cli {

/// Aligned columns, in the order in which their names first came.
class TextTable {
public:
    void addRow() { rows_.emplace_back(); }
    /// Sets a cell of the last row. A name that comes twice in it keeps its first text that is not
    /// empty.
    void set(const std::string& column, std::string_view text);
    void print(Console& console) const;

private:
    struct Column {
        std::string heading;
        std::size_t width = 0;
    };
    struct Cell {
        std::size_t column = 0;
        std::string text;
    };

    void printRow(Console& console, const std::vector<Cell>& row) const;

    std::vector<Column> columns_;
    std::unordered_map<std::string, std::size_t> places_;
    std::vector<std::vector<Cell>> rows_;
};

} // namespace simfil::cli
