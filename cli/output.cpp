#include "cli/output.hpp"

namespace simfil::cli {

void Output::add(std::string_view written) {
    if (!options_.printsRows()) {
        if (options_.isRaw) return console_.print(written);
        escapeControlsFrom(0, lines_ = written);
        return console_.print(lines_);
    }
    while (!written.empty()) {
        takeRow(written, cells_);
        if (options_.layout != Options::Layout::Table) {
            separated_.addRow(cells_);
            continue;
        }
        aligned_.addRow();
        for (const auto& [column, text] : cells_) aligned_.set(std::string(column), text);
    }
}

void Output::finish() {
    aligned_.print(console_);
    separated_.print(console_);
}

} // namespace simfil::cli
