#include "eval/builtins/registry.hpp"
#include "eval/base/spelling.hpp"
#include "parser/operators.hpp"
#include "parser/syntax_error.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

constexpr std::array families{
    controlBuiltins,  comparisonBuiltins, arithmeticBuiltins, typeBuiltins,     accessBuiltins,
    positionBuiltins, foldBuiltins,       orderingBuiltins,   stringBuiltins,   patternBuiltins,
    formatBuiltins,   mathBuiltins,       timeBuiltins,       spatialBuiltins,  measureBuiltins,
    systemBuiltins,   traceBuiltins,      summaryBuiltins,    encodingBuiltins, mergeBuiltins};

/// Names from other languages, and what to write instead.
struct ForeignName {
    /// Spaces separate the names.
    std::string_view names;
    std::string_view advice;
};

constexpr auto foreignFunctions = std::to_array<ForeignName>({
    {" len size strlen char_length array_length json_array_length cardinality ", "write #x"},
    {" coalesce ifnull nvl default ", "write a or b"},
    {" cast tostring tonumber to_string to_number int float str string ",
     "write x as int, x as float or x as string"},
    {" map ", "write items.*.(expression)"},
    {" filter where ", "write items.*{condition}"},
    {" exists isnull defined ", "write has('name'), or name != null"},
    {" substr substring slice left right ", "write s[start:end]"},
    {" concat ", "write a + b"},
    {" test match matches regexp like search ", "write s == re'.*text.*'"},
    {" sub gsub regexp_replace ", "write replace(s, re'pattern', 'text')"},
    {" type json_type ", "write typeof x, or x.@kind"},
    {" json_extract get ", "write the path itself, as in a.b[0]"},
    {" json_each values unnest flatten ", "write a.*"},
    {" json_tree recurse ", "write **"},
    {" iif case ", "write if(condition, a, b)"},
    {" tolower lowercase lcase ascii_downcase ", "write lower(s)"},
    {" toupper uppercase ucase ascii_upcase ", "write upper(s)"},
    {" unique ", "write distinct(values)"},
    {" sort_by ", "write sort(values, key)"},
    {" group_by ", "write group(values, key)"},
    {" max_by min_by nlargest ", "write top(values, 1, key)"},
    {" median percentile percentile_cont ", "write quantile(values, 0.5)"},
    {" value_counts frequencies ", "write tally(values)"},
    {" add total ", "write sum(values)"},
    {" mean average ", "write avg(values)"},
    {" group_concat string_agg ", "write join(values, separator)"},
    {" printf ", "write format('{a} of {b}')"},
    {" date datetime unixepoch strftime fromdate todate ", "write time(s) or isotime(seconds)"},
    {" now ", "there is no clock; pass the time from SQL as a parameter"},
});

constexpr auto foreignTypes = std::to_array<ForeignName>({
    {" integer bigint long ", "write as int"},
    {" real double number numeric decimal ", "write as float"},
    {" text varchar str char json ", "write as string"},
    {" boolean ", "write as bool"},
    {" blob ", "write as bytes"},
});

const Builtin* findBuiltin(Notation notation, std::string_view name) {
    for (const auto family : families) {
        for (const Builtin& builtin : family()) {
            if (builtin.notation == notation && builtin.name == name) return &builtin;
        }
    }
    return nullptr;
}

std::string_view adviceFor(std::span<const ForeignName> table, std::string_view name) {
    const std::string padded = fmt::format(" {} ", name);
    const auto found = std::ranges::find_if(table, [&](const ForeignName& entry) {
        return entry.names.find(padded) != std::string_view::npos;
    });
    return found == table.end() ? "" : found->advice;
}

std::string functionAdvice(std::string_view name) {
    if (const std::string_view advice = adviceFor(foreignFunctions, name); !advice.empty()) {
        return std::string(advice);
    }
    if (name.starts_with("st_")) name.remove_prefix(3);
    if (precedenceOf(name) > 0) return fmt::format("write it between its operands: a {} b", name);
    NearestName nearest(name);
    for (const Builtin* builtin : allBuiltins()) {
        if (builtin->notation == Notation::Function) nearest.consider(builtin->name);
    }
    const std::optional<std::string>& best = nearest.best();
    return best ? fmt::format("did you mean {}()?", *best) : "";
}

std::string unknownNameMessage(Notation notation, std::string_view name) {

    if (notation == Notation::Metadata) {
        return fmt::format(
            "{0} is none of @key, @index, @level, @path, @kind, @parent, "
            "@ancestors, @file, @line and @format; write a member of that name as _.\"{0}\"",
            excerpt(name));
    }
    const std::string_view advice = adviceFor(foreignTypes, name);
    return fmt::format("there is no type '{}' to cast to; {}", excerpt(name),
                       advice.empty() ? "the types are bool, int, float, string and bytes, and "
                                        "let($x, value, body) names a value"
                                      : advice);
}

std::string arityMessage(const Builtin& builtin, std::size_t given) {
    const auto [least, most] = builtin.arity;
    const std::string wanted =
        least == most ? fmt::format("{}", least)
        : most == Arity::many
            ? fmt::format("at least {}", least)
            : fmt::format("{} {} {}", least, most == least + 1 ? "or" : "to", most);
    return fmt::format("{}() takes {} argument{}, but got {}; write {}{}", builtin.name, wanted,
                       wanted.ends_with('1') ? "" : "s", given, builtin.signature,
                       given < least ? builtin.traits.advice : "");
}

} // namespace

std::vector<const Builtin*> allBuiltins() {
    std::vector<const Builtin*> all;
    for (const auto family : families) {
        for (const Builtin& builtin : family()) all.push_back(&builtin);
    }
    return all;
}

Traits traitsOfCall(const syntax::Node& node) {
    const Builtin* builtin = node.kind == syntax::NodeKind::Call
                                 ? findBuiltin(Notation::Function, asciiLower(node.text))
                                 : nullptr;
    return builtin != nullptr ? builtin->traits : Traits();
}

const Builtin& resolveBuiltin(Notation notation, const syntax::Node& node) {
    const Builtin* builtin = findBuiltin(notation, asciiLower(node.text));
    if (builtin == nullptr && notation == Notation::Function) {
        using enum syntax::SyntaxError::Kind;
        const std::string advice = functionAdvice(node.text);
        throw syntax::SyntaxError(fmt::format("there is no function {}(){}{}", excerpt(node.text),
                                              advice.empty() ? "" : "; ", advice),
                                  node.token, advice.empty() ? UnknownFunction : Other);
    }
    if (builtin == nullptr) {
        throw syntax::SyntaxError(unknownNameMessage(notation, node.text), node.token);
    }
    const std::size_t given = node.children.size();
    if (notation == Notation::Function &&
        (given < builtin->arity.least || given > builtin->arity.most)) {
        throw syntax::SyntaxError(arityMessage(*builtin, given), node.token);
    }
    return *builtin;
}

} // namespace simfil
