#pragma once

#include "cli/separated_table.hpp"
#include "cli/text_table.hpp"

namespace simfil::cli {

/// Prints what ValueWriters wrote, in the order in which it is given.
class Output {
public:
    Output(const Options& options, Console& console)
        : options_(options), console_(console), separated_(options) {}

    void add(std::string_view written);
    /// A table is printed only now, when its columns are known.
    void finish();

private:
    const Options& options_;
    Console& console_;
    TextTable aligned_;
    SeparatedTable separated_;
    std::vector<Cell> cells_;
    std::string lines_;
};

} // namespace simfil::cli
