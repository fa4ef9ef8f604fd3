#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace simfil::cli {

/// As grep's.
enum ExitCode : std::uint8_t { Matched, NothingMatched, Failed };

struct Options {
    struct Argument {
        std::string text;
        bool isJson = false;
    };

    /// Only --describe and -i can do without.
    std::optional<std::string> query;
    /// "-" is standard input.
    std::vector<std::string> files;
    std::vector<Argument> arguments;
    std::string layer;
    std::string format;
    std::optional<std::string> mapFile;
    bool isRaw = false;
    bool printsRecords = false;
    bool counts = false;
    bool printsPlaces = false;
    bool describes = false;
    bool tabulates = false;
    bool prompts = false;
};

/// The options, or the text that --help or --version asks for. Throws if they make no sense.
std::variant<Options, std::string> parseOptions(int count, const char* const* words);

} // namespace simfil::cli
