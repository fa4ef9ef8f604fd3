#include "cli/options.hpp"

#include <CLI/CLI.hpp>

#include "system/folders.hpp"
#include "text/literals.hpp"
#include "text/utf8.hpp"

namespace simfil::cli {
namespace {

constexpr std::size_t mostArguments = 9;

using Flags = std::vector<CLI::Option*>;

void excludeEachOther(const Flags& flags) {
    for (std::size_t i = 1; i < flags.size(); ++i) {
        for (std::size_t earlier = 0; earlier < i; ++earlier) flags[i]->excludes(flags[earlier]);
    }
}

void excludeAll(const Flags& flags, const Flags& others) {
    for (CLI::Option* flag : flags) {
        for (CLI::Option* other : others) flag->excludes(other);
    }
}

/// An option that takes that many words each time it is given, whatever they look like.
CLI::Option* addRepeatable(CLI::App& app, const std::string& name, int wordCount,
                           const std::string& description,
                           const std::function<void(const CLI::results_t&)>& take) {
    const auto callback = [take](const CLI::results_t& words) {
        take(words);
        return true;
    };
    return app.add_option(name, callback, description)
        ->type_size(wordCount)
        ->expected(1)
        ->trigger_on_parse();
}

void setLimit(Limits& limits, std::string_view assignment) {
    const std::size_t sign = assignment.find('=');
    if (sign == std::string_view::npos)
        fail<Fault::Usage>("--limit takes NAME=VALUE, as in --limit memory=4e9");
    const LimitSetting& setting = LimitSetting::named(assignment.substr(0, sign));
    if (setting.isSwitch || setting.value == &Limits::statementMilliseconds)
        fail<Fault::Usage>("the limit '{}' has a use only in SQL", setting.name);
    const std::string_view text = assignment.substr(sign + 1);
    const bool isNumber = !text.empty() && decimalLength(text) == text.size();
    const double wanted = isNumber ? parseDouble(text) : 0;
    setting.check(isNumber ? std::optional(wanted) : std::nullopt, text);
    limits.*setting.value = wanted < 0x1p63 ? static_cast<std::int64_t>(wanted) : INT64_MAX;
}

Flags declareEdits(CLI::App& app, Options& options) {
    using enum Options::Edit::Kind;
    const auto add = [&](const char* name, Options::Edit::Kind kind, const char* description) {
        return addRepeatable(app, name, kind == Remove ? 1 : 2, description,
                             [&options, kind](const CLI::results_t& words) {
                                 options.edits.push_back(
                                     {kind, words[0], kind == Remove ? "" : words[1]});
                             })
            ->type_name(kind == Remove ? "QUERY" : "QUERY EXPR");
    };
    return {add("--set", Set, "Set each place to EXPR on its old value; missing names are made"),
            add("--replace", Replace, "The same, but only where there is a value"),
            add("--remove", Remove, "Remove each member, element or record that QUERY leads to")};
}

void declareOutputs(CLI::App& app, Options& options) {
    using enum Options::Layout;
    const auto addLayout = [&](const char* name, Options::Layout layout, const char* description) {
        return app.add_flag_callback(
            name, [&options, layout] { options.layout = layout; }, description);
    };
    CLI::Option* slurp =
        app.add_flag("-s,--slurp", options.slurps, "Run QUERY once, on an array of all records");
    app.add_flag("-r,--raw", options.isRaw, "Print strings without quotes");
    CLI::Option* matches =
        app.add_flag("-m,--matches", options.printsRecords, "Print the matching records");
    app.add_flag("-H,--with-filename", options.printsPlaces,
                 "Print the file and the line before each");
    const Flags summaries{
        app.add_flag("-c,--count", options.counts, "Print the number of matching records"),
        app.add_flag("--describe", options.describes,
                     "List the paths in the data; QUERY may be left out"),
        app.add_option_function<std::string>(
               "--svg", [&](const std::string& path) { options.mapFile = path; },
               "Write a map of the matching records")
            ->type_name("FILE")};
    const Flags layouts{addLayout("-p,--pretty", Pretty, "Indent JSON by two spaces"),
                        addLayout("--table", Table, "Print objects as aligned columns"),
                        addLayout("--csv", Csv, "Print objects as comma-separated rows"),
                        addLayout("--tsv", Tsv, "Print objects as tab-separated rows")};
    const Flags edits = declareEdits(app, options);
    CLI::Option* inPlace =
        app.add_flag("--in-place", options.editsInPlace, "Write the edits to the files");
    CLI::Option* prompt = app.add_flag("-i,--interactive", options.prompts,
                                       "Ask for queries at a prompt; Tab completes");
    excludeEachOther(summaries);
    excludeEachOther(layouts);
    excludeAll(summaries, layouts);
    excludeAll({slurp}, {matches});
    excludeAll({slurp}, summaries);
    excludeAll(edits, summaries);
    excludeAll(edits, {slurp, matches, prompt});
    excludeAll({inPlace}, layouts);
}

void declareInput(CLI::App& app, Options& options) {
    app.add_option("--layer", options.layer, "The layer, if a GeoPackage has several")
        ->type_name("NAME");
    app.add_option_function<std::string>(
           "--format",
           [&](const std::string& name) {
               options.reading.format =
                   name.empty() ? std::nullopt : std::optional(formatNamed(name));
           },
           "Read as yaml, toml, log, jsonl, document and so on")
        ->type_name("NAME");
    app.add_option_function<std::string>(
           "--records",
           [&](const std::string& path) { options.reading.records = parseRecordPath(path); },
           "Take the records from under these names, as in data.items")
        ->type_name("PATH");
    addRepeatable(
        app, "--exclude", 1, "Leave out files and folders that fit the pattern",
        [&options](const CLI::results_t& words) { options.choice.excluded.push_back(words[0]); })
        ->type_name("PATTERN");
    app.add_flag("--hidden", options.choice.takesHidden,
                 "Read hidden files and folders too, but not .git");
}

void declare(CLI::App& app, Options& options, std::optional<std::string>& firstWord) {
    app.add_option_function<std::string>(
           "QUERY", [&](const std::string& word) { firstWord = word; },
           "What to ask of each record, such as 'lanes.*{speed > 50}'")
        ->type_name("");
    app.add_option(
           "FILE", options.files,
           "JSON, JSON Lines, GeoJSON, logs, YAML, TOML or a GeoPackage; a folder or a pattern")
        ->type_name("");
    declareOutputs(app, options);
    for (const bool isJson : {false, true}) {
        addRepeatable(app, isJson ? "--argjson" : "--arg", 1,
                      isJson ? "Bind the next of $1 to $9 to a JSON value"
                             : "Bind the next of $1 to $9 to a string",
                      [&options, isJson](const CLI::results_t& words) {
                          options.arguments.push_back({words[0], isJson});
                      })
            ->type_name(isJson ? "JSON" : "TEXT");
    }
    declareInput(app, options);
    addRepeatable(app, "--limit", 1, "Set steps, memory, regex_steps, threads or milliseconds",
                  [&options](const CLI::results_t& words) { setLimit(options.limits, words[0]); })
        ->type_name("NAME=VALUE");
    app.set_version_flag("--version", "simfil " SIMFIL_VERSION);
    app.footer("Each value of QUERY is printed as JSON, one a line. Without FILE, standard input "
               "is read.\n"
               "The exit code is 0 if something matched, 1 if nothing did, and 2 on an error.\n\n"
               "  simfil 'properties{mag >= 4.5}.place' earthquakes.geojson\n"
               "  zcat app.log.gz | simfil -m 'level == \"error\"'\n"
               "  simfil -s --table 'tally(*.path)' logs/\n"
               "  simfil --set version '\"2.0\"' --in-place package.json");
}

/// CLI11 takes a word in square brackets for a list. A zero byte, which no word can hold, hides the
/// last bracket until the option has its value.
void shieldBrackets(CLI::App& app, std::vector<std::string>& words) {
    for (std::string& word : words) {
        if (word.ends_with(']')) word += '\0';
    }
    for (CLI::Option* option : app.get_options()) {
        option->transform([](std::string word) {
            if (word.ends_with('\0')) word.pop_back();
            return word;
        });
    }
}

/// Gives the words in the reverse order that CLI11 wants. CLI11 would take the next word for the
/// value of `--arg=`.
std::vector<std::string> wordsForParser(const std::vector<std::string>& words) {
    std::vector<std::string> spelled;
    bool areOptionsOver = false;
    for (const std::string& word : words) {
        const bool isValue = !spelled.empty() && spelled.back() == "--arg";
        areOptionsOver = areOptionsOver || (word == "--" && !isValue);
        if (!areOptionsOver && !isValue && word.starts_with("--") &&
            word.find('=') == word.size() - 1) {
            spelled.insert(spelled.end(), {word.substr(0, word.size() - 1), ""});
        } else {
            spelled.push_back(word);
        }
    }
    return {spelled.rbegin(), spelled.rend()};
}

/// Where the query may be left out. A lone word that could name a file is taken for a missing one,
/// rather than wait for standard input.
bool isFileName(const std::string& word, bool isAlone) {
    std::error_code ignored;
    return word == "-" || std::filesystem::exists(os::nativePath(word), ignored) ||
           (isAlone && word.find_first_of("./") != std::string::npos &&
            word.find_first_of(" ({=<>") == std::string::npos);
}

} // namespace

std::string shellWord(std::string_view word) {
    const auto isPlain = [](char c) {
        return isAsciiLetter(c) || isDigit(c) ||
               std::string_view("_-./=:,+@%").find(c) != std::string_view::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, isPlain)) return std::string(word);
    std::string quoted = "'";
    for (const char c : word)
        quoted += c == '\'' ? std::string_view(R"('\'')") : std::string_view(&c, 1);
    return quoted + "'";
}

std::variant<Options, std::string> parseOptions(const std::vector<std::string>& words) {
    CLI::App app("Ask questions of JSON, GeoJSON and GeoPackage data.", "simfil");
    Options options;
    std::optional<std::string> firstWord;
    declare(app, options, firstWord);
    try {
        options.words.assign(words.begin() + (words.empty() ? 0 : 1), words.end());
        std::vector<std::string> reversed = wordsForParser(options.words);
        shieldBrackets(app, reversed);
        app.parse(reversed);
    } catch (const CLI::CallForHelp&) {
        return app.help();
    } catch (const CLI::CallForVersion& version) {
        return version.what() + std::string("\n");
    } catch (const CLI::ParseError& error) {
        throw std::runtime_error(error.what() + std::string("; simfil --help lists the options"));
    }
    const bool needsQuery = !options.describes && !options.prompts && options.edits.empty();
    if (!firstWord && needsQuery)
        throw std::runtime_error("write simfil QUERY [FILE...]; simfil --help lists the options");
    if (firstWord && (!options.edits.empty() ||
                      (!needsQuery && isFileName(*firstWord, options.files.empty())))) {
        options.files.insert(options.files.begin(), *firstWord);
    } else {
        options.query = firstWord;
    }
    if (options.editsInPlace && (options.edits.empty() || options.files.empty()))
        throw std::runtime_error("--in-place needs --set, --replace or --remove, and a FILE");
    if (options.files.empty()) options.files.emplace_back("-");
    if (options.arguments.size() > mostArguments)
        throw std::runtime_error("--arg and --argjson bind $1 to $9, and no more");
    return options;
}

} // namespace simfil::cli
