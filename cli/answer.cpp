#include "cli/answer.hpp"

#include "cli/findings.hpp"
#include "cli/records.hpp"
#include "cli/text_table.hpp"
#include "eval/base/number_text.hpp"

#include <filesystem>
#include <fstream>

namespace simfil::cli {
namespace {

/// From the columns `value` and `type` of simfil_each.
std::string spelled(sqlite3_value* value, std::string_view type, bool quotesStrings) {
    const HostValue source = sql::hostValueOf(value);
    std::string text;
    if (type == "bool") return source.number.integer() != 0 ? "true" : "false";
    if (source.number.is(Kind::Float)) {
        appendJsonFloat(text, source.number.real());
    } else if (source.type == HostValue::Type::Blob) {
        appendHex(text, source.bytes);
    } else {
        text = sql::bytesOf(value);
    }
    const bool isJson =
        source.type == HostValue::Type::Number || sqlite3_value_subtype(value) == sql::jsonSubtype;
    return quotesStrings && !isJson ? inQuotes(text) : text;
}

/// `--svg *.geojson` must not cost the first file.
void refuseToOverwriteData(const std::string& path) {
    std::error_code ignored;
    char first = '<';
    if (std::filesystem::is_regular_file(path, ignored)) std::ifstream(path) >> first;
    if (first != '<' && !path.ends_with(".svg"))
        fail<Fault::Usage>("--svg needs the name of the map, but '{}' holds something else", path);
}

class Answer {
public:
    Answer(const Options& options, Console& console) : options_(options), console_(console) {}

    ExitCode give() {
        if (options_.describes) {
            describe();
        } else if (options_.mapFile) {
            drawMap(*options_.mapFile);
        } else if (options_.counts) {
            count();
        } else {
            options_.printsRecords ? printRecords() : printValues();
        }
        table_.print(console_);
        return hasFailed_ ? Failed : hasMatched_ ? Matched : NothingMatched;
    }

private:
    Records select(Records::Selection selection) {
        return {options_, std::move(selection), [this](std::string error) {
                    // The filter of printValues has a line before the query's only one.
                    constexpr std::string_view secondLine = "(line 2, column";
                    if (const std::size_t at = error.rfind(secondLine);
                        at != std::string::npos &&
                        options_.query.value_or("").find('\n') == std::string::npos)
                        error.replace(at, secondLine.size(), "(column");
                    console_.say(error);
                    hasFailed_ = true;
                }};
    }
    Records matches(const std::string& columns) { return select({columns, "", options_.query}); }

    void noteMatch() {
        hasMatched_ = true;
        console_.countMatch();
    }

    RecordView::Next documentsOf(Records& records) {
        return [&]() -> sqlite3_value* {
            if (!records.next()) return nullptr;
            noteMatch();
            return records.row().value(0);
        };
    }

    /// The row starts with the file and the line.
    void printLine(const sql::Statement& row, std::string line) {
        if (options_.printsPlaces)
            line.insert(0, fmt::format("{}:{}:", withoutControls(row.text(0)), row.integer(1)));
        console_.print(line += '\n');
    }

    void tabulate(const sql::Statement& row, const std::string& text, bool isObject) {
        table_.addRow();
        if (options_.printsPlaces)
            table_.set("file:line", fmt::format("{}:{}", row.text(0), row.integer(1)));
        if (!isObject) return table_.set("value", text);
        sql::Statement& members = members_.prepare(
            scratch_.handle(), "SELECT value, NULL, NULL FROM simfil_each(?1, 'keys(_)') "
                               "UNION ALL SELECT key, value, type FROM simfil_each(?1, '*')");
        for (members.bindText(1, text); members.step();)
            table_.set(members.text(0), spelled(members.value(1), members.text(2), false));
    }

    void printValues() {
        const std::string query = options_.query.value_or("_");
        // False is printed too, so a record is wanted if it has any value. On lines of their own,
        // the brackets stay out of error messages.
        Records records =
            select({"r.file, r.line, e.value, e.type",
                    fmt::format("CROSS JOIN simfil_each(r.doc, {}) e", sqlQuery(options_, query)),
                    fmt::format("(\n{}\n) != null", query)});
        while (records.next()) {
            const sql::Statement& row = records.row();
            const std::string type = row.text(3);
            const bool isRaw = options_.isRaw && (type == "string" || type == "bytes");
            const std::string text = spelled(row.value(2), type, !isRaw && !options_.tabulates);
            if (type != "bool" || text == "true") noteMatch();
            if (options_.tabulates) {
                tabulate(row, text, type == "object");
            } else {
                printLine(row, isRaw ? text : withoutControls(text));
            }
        }
    }

    void printRecords() {
        for (Records records = matches("r.file, r.line, r.doc"); records.next();) {
            noteMatch();
            const sql::Statement& row = records.row();
            std::string text = row.text(2);
            // One line of strict JSON stays as it was written.
            if (sqlite3_value_subtype(row.value(2)) != sql::jsonSubtype ||
                text.find_first_of("\t\r\n") != std::string::npos) {
                sql::Statement& minified =
                    minifier_.prepare(scratch_.handle(), "SELECT simfil_json(?)");
                minified.bindText(1, text);
                if (minified.step()) text = minified.text(0);
            }
            if (options_.tabulates) {
                tabulate(row, text, text.starts_with('{'));
            } else {
                printLine(row, withoutControls(text));
            }
        }
    }

    void count() {
        std::vector<std::pair<std::string, std::size_t>> counts;
        std::size_t total = 0;
        for (Records records = matches(options_.printsPlaces ? "r.file" : "1"); records.next();
             ++total) {
            noteMatch();
            if (!options_.printsPlaces) continue;
            if (counts.empty() || counts.back().first != records.row().text(0))
                counts.emplace_back(records.row().text(0), 0);
            ++counts.back().second;
        }
        for (const auto& [file, count] : counts)
            console_.print(fmt::format("{}:{}\n", withoutControls(file), count));
        if (!options_.printsPlaces && (total > 0 || !hasFailed_))
            console_.print(fmt::format("{}\n", total));
    }

    void describe() {
        Records records = matches("r.doc");
        const RecordView view(documentsOf(records));
        for (sql::Statement paths(view.handle(), "SELECT * FROM simfil_describe('records', 'doc')");
             paths.step();) {
            table_.addRow();
            int column = 0;
            for (const char* name : {"path", "types", "rows", "min", "max", "example"})
                table_.set(name, spelled(paths.value(column++), "", false));
        }
    }

    void drawMap(const std::string& path) {
        refuseToOverwriteData(path);
        Records records = matches("r.doc");
        const RecordView view(documentsOf(records));
        sql::Statement map(
            view.handle(),
            "SELECT simfil_svg(doc, simfil_value(doc, 'properties.name or name')) FROM records");
        if (!map.step() || !hasMatched_) return;
        if (map.text(0).find("<g ") == std::string::npos)
            console_.say("warning: no match has a geometry, so the map is blank");
        if (path == "-") return console_.print(withoutControls(map.text(0), true));
        if (!(std::ofstream(path) << map.text(0) << std::flush))
            fail<Fault::Usage>("cannot write '{}': {}", path,
                               std::generic_category().message(errno));
    }

    const Options& options_;
    Console& console_;
    Database scratch_;
    sql::KeptStatement members_;
    sql::KeptStatement minifier_;
    TextTable table_;
    bool hasMatched_ = false;
    bool hasFailed_ = false;
};

} // namespace

ExitCode answer(const Options& options, Console& console, const StandardInput& input) {
    checkQuery(options, console);
    const Console::Work work(console);
    const ExitCode code = Answer(options, console).give();
    if (code == NothingMatched && options.query) sayDiagnosis(options, console, input);
    return code;
}

} // namespace simfil::cli
