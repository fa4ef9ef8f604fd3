#include "sql/tables/file_options.hpp"

#include "eval/operations/containers.hpp"

namespace simfil::sql {
namespace {

OnDamage onDamageNamed(std::string_view name) {
    if (asciiLower(name) == "rows") return OnDamage::Rows;
    if (asciiLower(name) == "skip") return OnDamage::Skip;
    fail<Fault::Usage>("simfil_errors is 'rows' or 'skip', but not '{}'", excerpt(name));
}

/// A pattern may start with a bracket too, but then no quote follows that.
std::vector<std::string> excludedPatternsIn(Session& session, std::string_view text) {
    const std::string_view list = trimAsciiSpace(text);
    const auto input = std::make_unique<Input>(session, false);
    if (!list.starts_with('[') || (list.find('"') == std::string_view::npos && list != "[]"))
        return {std::string(text)};
    if (input->check(list))
        fail<Fault::Usage>("simfil_exclude is a pattern or a JSON array of them, but not {}",
                           excerpt(text));
    Workspace workspace(session);
    const Value array = input->root(workspace.context);
    std::vector<std::string> patterns;
    for (Cursor cursor = childrenOf(array); !cursor.atEnd();) {
        const Value pattern = takeChild(workspace.context, array, cursor);
        if (!pattern.is(Kind::String))
            fail<Fault::Usage>(
                "the patterns of simfil_exclude must be strings, which not all in {} are",
                excerpt(text));
        patterns.emplace_back(pattern.text());
    }
    return patterns;
}

bool takesHiddenFiles(std::string_view flag) {
    if (flag != "0" && flag != "1")
        fail<Fault::Usage>("simfil_hidden is 0 or 1, but not '{}'", excerpt(flag));
    return flag == "1";
}

} // namespace

FileOptions fileOptionsFrom(Session& session, SqlArguments values) {
    const auto given = [&](std::string_view name) {
        sqlite3_value* value = values[static_cast<std::size_t>(
            std::ranges::find(fileOptionNames, name) - fileOptionNames.begin())];
        return value == nullptr || isNull(value) ? std::nullopt : std::optional(bytesOf(value));
    };
    FileOptions options;
    if (const auto format = given("format")) options.reading.format = formatNamed(*format);
    if (const auto errors = given("errors")) options.reading.onDamage = onDamageNamed(*errors);
    if (const auto records = given("records")) options.reading.records = parseRecordPath(*records);
    if (const auto exclude = given("exclude"))
        options.choice.excluded = excludedPatternsIn(session, *exclude);
    if (const auto hidden = given("hidden")) options.choice.takesHidden = takesHiddenFiles(*hidden);
    return options;
}

} // namespace simfil::sql
