#pragma once

#include "cli/options.hpp"
#include "eval/documents/input.hpp"

namespace simfil::cli {

/// One cell of a row. The text is ready to be printed in the options' layout.
struct Cell {
    std::string_view column;
    std::string_view text;
};

/// Takes the cells of one row off the front of what a ValueWriter wrote.
void takeRow(std::string_view& rows, std::vector<Cell>& cells);

/// Escapes the control characters in lines of JSON, which stay the same JSON.
void escapeControlsFrom(std::size_t start, std::string& lines);

/// Writes values and records as the options want them: as the bytes of lines, or as rows of cells.
/// Any thread may have one. Unless raw strings may be among the lines, it leaves their control
/// characters to be escaped all at once.
class ValueWriter {
public:
    explicit ValueWriter(const Options& options) : options_(options) {}

    /// The origin is null for a value that lies in no record.
    void writeValue(Context& context, const Value& value, const RecordOrigin* origin,
                    std::string& out);

    /// Tells whether a record with that strict text is printed as it is, so that it need not be
    /// parsed.
    [[nodiscard]] bool printsAsWritten(std::string_view text) const;
    void writeAsWritten(std::string_view text, const RecordOrigin* origin, std::string& out) const;
    /// The context's document is the record.
    void writeRecord(Context& context, Input& record, std::string& out);

private:
    void startLine(const RecordOrigin* origin, std::string& out) const;
    void writeJsonLine(Context& context, const Value& value, std::string& out);
    void writeRow(Context& context, const Value& value, const RecordOrigin* origin,
                  std::string& out);
    void writeCell(Context& context, std::string_view column, const Value& value, std::string& out);

    const Options& options_;
    std::string scratch_;
};

} // namespace simfil::cli
