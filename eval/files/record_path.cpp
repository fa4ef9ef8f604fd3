#include "eval/files/record_path.hpp"

#include "eval/documents/input.hpp"
#include "eval/json/json_spelling.hpp"
#include "eval/operations/containers.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil {
namespace {

/// The text must start with a quote. If the string is not closed, this gives the text's size.
std::size_t sizeOfQuoted(std::string_view text) {
    return std::min(syntax::stringEnd(text, 0), text.size());
}

/// Gives the keys that lead through objects alone to the longest array.
std::optional<std::vector<std::string_view>> keysOfLargestArray(std::string_view json) {
    std::optional<std::vector<std::string_view>> best;
    std::vector<std::string_view> keys;
    std::string_view latestString;
    std::size_t bestSize = 0;
    std::size_t arrayStart = 0;
    std::size_t depthInArray = 0;
    const auto endArray = [&](std::size_t end) {
        if (end - arrayStart > bestSize) best = keys;
        bestSize = std::max(bestSize, end - arrayStart);
    };
    for (std::size_t at = 0; at < json.size() && keys.size() <= maxDocumentNesting; ++at) {
        const char c = json[at];
        if (c == '"') {
            latestString = json.substr(at, sizeOfQuoted(json.substr(at)));
            at += latestString.size() - 1;
        } else if (c == '[' && depthInArray++ == 0) {
            arrayStart = at;
        } else if (depthInArray > 0) {
            if (c == ']' && --depthInArray == 0) endArray(at);
        } else if (c == '{') {
            keys.emplace_back();
        } else if (c == ':' && !keys.empty()) {
            keys.back() = std::exchange(latestString, {});
        } else if (c == '}' && !keys.empty()) {
            keys.pop_back();
        }
    }
    if (depthInArray > 0) endArray(json.size());
    return best;
}

} // namespace

std::optional<std::string> nameInKey(std::string_view key) {
    const bool isQuoted =
        key.size() > 1 && (key[0] == '"' || key[0] == '\'') && key.back() == key[0];
    const std::string_view inside = isQuoted ? key.substr(1, key.size() - 2) : key;
    const bool needsNoDecoding =
        isQuoted ? std::ranges::none_of(inside, [&](char c) { return c == '\\' || c == key[0]; })
                 : syntax::memberAfterDot(key) == key;
    if (needsNoDecoding && findInvalidUtf8(key) == std::string_view::npos)
        return std::string(inside);
    Session session;
    Workspace workspace(session);
    const auto input = std::make_unique<Input>(session, false);
    if (input->check(fmt::format("{{{}:0}}", key))) return std::nullopt;
    const Value object = input->root(workspace.context);
    Cursor members = childrenOf(object);
    Value name;
    takeChild(workspace.context, object, members, &name);
    return std::string(name.text());
}

RecordPath parseRecordPath(std::string_view text) {
    std::string_view rest = trimAsciiSpace(text);
    if (rest == "_" || rest == "$") return {};
    if (rest.starts_with("_.") || rest.starts_with("$.")) rest.remove_prefix(2);
    for (RecordPath names;; rest.remove_prefix(1)) {
        const bool isQuoted = rest.starts_with('"') || rest.starts_with('\'');
        const std::string_view word =
            rest.substr(0, isQuoted ? sizeOfQuoted(rest) : rest.find('.'));
        rest.remove_prefix(word.size());
        const bool isName =
            !word.empty() && word.find_first_of("*[]{}()\"' ") == std::string_view::npos;
        const std::optional<std::string> name = isQuoted ? nameInKey(word)
                                                : isName ? std::optional(std::string(word))
                                                         : std::nullopt;
        if (!name || (!rest.empty() && rest[0] != '.')) {
            fail<Fault::Usage>("the path of the records is names with dots between them, as in "
                               "data.\"all items\", or _ for the document, but not '{}'",
                               excerpt(text));
        }
        names.push_back(*name);
        if (rest.empty()) return names;
    }
}

std::string spellRecordPath(std::span<const std::string> names) {
    std::string text;
    for (const std::string& name : names) syntax::appendMember(text, name);
    return names.empty() ? "_" : text;
}

Error withAdviceToSplit(const Error& error, std::string_view document) {
    const auto keys = keysOfLargestArray(document);
    if (!keys) return error;
    RecordPath names;
    for (const std::string_view key : *keys) {
        const std::optional<std::string> name = key.empty() ? std::nullopt : nameInKey(key);
        if (!name) return error;
        names.push_back(*name);
    }
    return error.withRemedy(Remedy::SplitIntoRecords, spellRecordPath(names));
}

} // namespace simfil
