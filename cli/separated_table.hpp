#pragma once

#include "cli/console.hpp"
#include "cli/value_writer.hpp"
#include "system/file.hpp"

#include <cstdio>
#include <map>

namespace simfil::cli {

/// Turns a text that is no number into a field of CSV or TSV.
void spellAsField(std::string& text, const Options& options);

/// CSV or TSV under one header, with the columns in the order in which their names first came.
/// The header is known only at the end, so the rows wait in a temporary file.
class SeparatedTable {
public:
    explicit SeparatedTable(const Options& options);

    /// A name that comes twice in a row keeps its first text.
    void addRow(std::span<const Cell> cells);
    void print(Console& console);

private:
    /// What stands before the text of each row that waits.
    struct RowHead {
        std::size_t size = 0;
        /// How many fields it has; those of later columns are empty.
        std::size_t width = 0;
    };

    std::size_t columnOf(std::string_view name, std::size_t guess);
    void spill();
    /// Prints the whole rows that the bytes start with, and leaves the rest.
    void printRows(Console& console, std::string& bytes) const;

    const Options& options_;
    char separator_;
    std::vector<std::string> names_;
    std::map<std::string, std::size_t, std::less<>> columns_;
    std::vector<std::optional<std::string_view>> fields_;
    /// The rows after those in the file.
    std::string waiting_;
    os::File file_;
};

} // namespace simfil::cli
