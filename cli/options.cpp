#include "cli/options.hpp"

#include <CLI/CLI.hpp>

#include <filesystem>

namespace simfil::cli {
namespace {

constexpr std::size_t mostArguments = 9;

void declare(CLI::App& app, Options& options, std::optional<std::string>& firstWord) {
    app.add_option_function<std::string>(
           "QUERY", [&](const std::string& word) { firstWord = word; },
           "What to ask of each record, such as 'lanes.*{speed > 50}'")
        ->type_name("");
    app.add_option(
           "FILE", options.files,
           "JSON, JSON Lines, GeoJSON, logs, YAML, TOML or a GeoPackage; a folder or a pattern")
        ->type_name("");
    app.add_flag("-r,--raw", options.isRaw, "Print strings without quotes");
    app.add_flag("-m,--matches", options.printsRecords, "Print the matching records");
    app.add_flag("-H,--with-filename", options.printsPlaces,
                 "Print the file and the line before each");
    const std::array outputs{
        app.add_flag("-c,--count", options.counts, "Print the number of matching records"),
        app.add_flag("--describe", options.describes,
                     "List the paths in the data; QUERY may be left out"),
        app.add_option_function<std::string>(
               "--svg", [&](const std::string& path) { options.mapFile = path; },
               "Write a map of the matching records")
            ->type_name("FILE"),
        app.add_flag("--table", options.tabulates, "Print objects as aligned columns")};
    for (std::size_t i = 1; i < outputs.size(); ++i) {
        for (std::size_t earlier = 0; earlier < i; ++earlier)
            outputs[i]->excludes(outputs[earlier]);
    }
    app.add_flag("-i,--interactive", options.prompts, "Ask for queries at a prompt; Tab completes");
    for (const bool isJson : {false, true}) {
        app.add_option_function<std::string>(
               isJson ? "--argjson" : "--arg",
               [&options, isJson](const std::string& text) {
                   options.arguments.push_back({text, isJson});
               },
               isJson ? "Bind the next of $1 to $9 to a JSON value"
                      : "Bind the next of $1 to $9 to a string")
            ->type_name(isJson ? "JSON" : "TEXT")
            ->trigger_on_parse();
    }
    app.add_option("--layer", options.layer, "The layer, if a GeoPackage has several")
        ->type_name("NAME");
    app.add_option("--format", options.format, "Read as yaml, toml, log, jsonl, document and so on")
        ->type_name("NAME");
    app.set_version_flag("--version", "simfil " SIMFIL_VERSION);
    app.footer("Each value of QUERY is printed as JSON, one a line. Without FILE, standard input "
               "is read.\n"
               "The exit code is 0 if something matched, 1 if nothing did, and 2 on an error.\n\n"
               "  simfil 'properties{mag >= 4.5}.place' earthquakes.geojson\n"
               "  zcat app.log.gz | simfil -m 'level == \"error\"'");
}

/// Where the query may be left out. A lone word that could name a file is taken for a missing one,
/// rather than wait for standard input.
bool isFileName(const std::string& word, bool isAlone) {
    std::error_code ignored;
    return word == "-" || std::filesystem::exists(word, ignored) ||
           (isAlone && word.find_first_of("./") != std::string::npos &&
            word.find_first_of(" ({=<>") == std::string::npos);
}

} // namespace

std::variant<Options, std::string> parseOptions(int count, const char* const* words) {
    CLI::App app("Ask questions of JSON, GeoJSON and GeoPackage data.", "simfil");
    Options options;
    std::optional<std::string> firstWord;
    declare(app, options, firstWord);
    try {
        app.parse(count, words);
    } catch (const CLI::CallForHelp&) {
        return app.help();
    } catch (const CLI::CallForVersion& version) {
        return version.what() + std::string("\n");
    } catch (const CLI::ParseError& error) {
        throw std::runtime_error(error.what() + std::string("; simfil --help lists the options"));
    }
    const bool needsQuery = !options.describes && !options.prompts;
    if (!firstWord && needsQuery)
        throw std::runtime_error("write simfil QUERY [FILE...]; simfil --help lists the options");
    if (firstWord && !needsQuery && isFileName(*firstWord, options.files.empty())) {
        options.files.insert(options.files.begin(), *firstWord);
    } else {
        options.query = firstWord;
    }
    if (options.files.empty()) options.files.emplace_back("-");
    if (options.arguments.size() > mostArguments)
        throw std::runtime_error("--arg and --argjson bind $1 to $9, and no more");
    return options;
}

} // namespace simfil::cli
