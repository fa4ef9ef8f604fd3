#include "eval/formats/yaml_scalars.hpp"

#include "eval/base/number_text.hpp"
#include "eval/base/one_of.hpp"
#include "eval/json/json_spelling.hpp"
#include "text/literals.hpp"

#include <algorithm>
#include <charconv>

namespace simfil {

namespace {

/// This is what `!!` stands for.
constexpr std::string_view yamlTagPrefix = "tag:yaml.org,2002:";

using Resolved = std::optional<std::string>;

bool consistsOf(std::string_view text, std::string_view digits) {
    return !text.empty() && text.find_first_not_of(digits) == std::string_view::npos;
}

std::string_view withoutSign(std::string_view text) {
    return text.substr(text.find_first_of("+-") == 0 ? 1 : 0);
}

Resolved asYamlNull(std::string_view text) {
    return isOneOf(text, "", "~", "null", "Null", "NULL") ? Resolved("null") : std::nullopt;
}

Resolved asYamlBool(std::string_view text) {
    if (isOneOf(text, "true", "True", "TRUE")) return "true";
    return isOneOf(text, "false", "False", "FALSE") ? Resolved("false") : std::nullopt;
}

Resolved asYamlInt(std::string_view text) {
    if (const std::string_view digits = withoutSign(text); consistsOf(digits, "0123456789")) {
        const std::string_view significant =
            digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
        return std::string(text.starts_with('-') && significant != "0" ? "-" : "")
            .append(significant);
    }
    const bool isOctal = text.starts_with("0o") && consistsOf(text.substr(2), "01234567");
    if (!isOctal &&
        !(text.starts_with("0x") && consistsOf(text.substr(2), "0123456789abcdefABCDEF")))
        return std::nullopt;
    const int base = isOctal ? 8 : 16;
    if (std::uint64_t exact = 0;
        std::from_chars(text.begin() + 2, text.end(), exact, base).ec == std::errc{})
        return std::to_string(exact);
    double magnitude = 0;
    for (const char digit : text.substr(2))
        magnitude = (magnitude * base) + parseHexDigits({&digit, 1}, 1).value_or(0);
    std::string json;
    appendJsonFloat(json, magnitude);
    return json;
}

Resolved asYamlFloat(std::string_view text) {
    if (isOneOf(withoutSign(text), ".inf", ".Inf", ".INF"))
        return text.starts_with('-') ? "-9e999" : "9e999";
    if (isOneOf(text, ".nan", ".NaN", ".NAN")) return "null";
    if (text.empty() || decimalLength(text) != text.size()) return std::nullopt;
    if (jsonNumberLength(text) == text.size() &&
        text.find_first_of(".eE") != std::string_view::npos)
        return std::string(text);
    std::string json;
    appendJsonFloat(json, parseDouble(text));
    return json;
}

} // namespace

std::optional<std::string> yamlScalarAsJson(std::string_view text, std::string_view tag,
                                            bool isPlain) {
    const std::string_view type =
        tag.starts_with(yamlTagPrefix) ? tag.substr(yamlTagPrefix.size()) : "";
    for (const auto& [name, resolve] : {std::pair("null", &asYamlNull),
                                        {"bool", &asYamlBool},
                                        {"int", &asYamlInt},
                                        {"float", &asYamlFloat}}) {
        if (type == name) return resolve(text);
        if (Resolved json = tag.empty() && isPlain ? resolve(text) : std::nullopt) return json;
    }
    return inQuotes(text);
}

std::optional<std::string> foreignYamlTagName(std::string_view tag) {
    if (tag.empty() || tag == "!") return std::nullopt;
    if (!tag.starts_with(yamlTagPrefix)) return std::string(tag);
    const std::string_view type = tag.substr(yamlTagPrefix.size());
    if (isOneOf(type, "null", "bool", "int", "float", "str", "seq", "map", "binary", "timestamp",
                "set", "omap", "pairs", "merge", "value", "yaml"))
        return std::nullopt;
    return std::string("!!").append(type);
}

} // namespace simfil
