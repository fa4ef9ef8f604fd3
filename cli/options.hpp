#pragma once

#include "eval/files/file_list.hpp"
#include "eval/files/read_options.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace simfil::cli {

/// The codes are those of grep.
enum ExitCode : std::uint8_t { Matched, NothingMatched, Failed };

/// What the command line asks for.
struct Options {
    /// The value of one of the query's parameters.
    struct Argument {
        std::string text;
        bool isJson = false;
    };
    /// One edit: the query that chooses the nodes, and the expression for their new value.
    struct Edit {
        enum class Kind : std::uint8_t { Set, Replace, Remove };

        Kind kind = Kind::Remove;
        std::string query;
        std::string expression;
    };
    /// How values and records are laid out.
    enum class Layout : std::uint8_t { Lines, Pretty, Table, Csv, Tsv };

    /// Edits, --describe and -i do without.
    std::optional<std::string> query;
    /// "-" is standard input.
    std::vector<std::string> files;
    std::vector<Argument> arguments;
    std::vector<Edit> edits;
    std::string layer;
    ReadOptions reading{.format = {}, .onDamage = OnDamage::Report, .limitsDocument = true};
    FileChoice choice;
    std::optional<std::string> mapFile;
    Limits limits;
    Layout layout = Layout::Lines;
    bool isRaw = false;
    bool printsRecords = false;
    bool counts = false;
    bool printsPlaces = false;
    bool describes = false;
    bool slurps = false;
    bool editsInPlace = false;
    bool prompts = false;
    /// The command line as it was given, without the program's name, for a hint to correct.
    std::vector<std::string> words;

    /// Tells whether a lone number is printed as its record spells it.
    [[nodiscard]] bool keepsDigits() const {
        return layout != Layout::Lines && layout != Layout::Table;
    }
    [[nodiscard]] bool printsRows() const {
        return layout != Layout::Lines && layout != Layout::Pretty;
    }
};

/// Gives the word as it has to be typed in a shell.
std::string shellWord(std::string_view word);

/// Gives the options, or the text that --help or --version asks for. Throws if they make no sense.
std::variant<Options, std::string> parseOptions(const std::vector<std::string>& words);

} // namespace simfil::cli
