#include "eval/base/number_text.hpp"
#include "eval/formats/conversion.hpp"
#include "text/utf8.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <numeric>
#include <sstream>

namespace simfil {

namespace {

/// A table header can add twice as many levels again, and the sum stays below a document's limit.
constexpr std::size_t deepestTomlKey = 250;
/// toml++ takes about this much memory for each byte.
constexpr std::size_t tomlMemoryFactor = 16;

/// Gives the offset past the string or comment that starts there.
std::size_t skipTomlText(std::string_view text, std::size_t at) {
    if (text[at] == '#') return text.find('\n', at);
    const char quote = text[at];
    const std::string closing(text.substr(at).starts_with(std::string(3, quote)) ? 3 : 1, quote);
    for (at += closing.size(); at < text.size(); at += text[at] == '\\' && quote == '"' ? 2U : 1U) {
        if (text.substr(at).starts_with(closing))
            return closing.size() == 1 ? at + 1 : text.find_first_not_of(quote, at);
    }
    return at;
}

/// toml++ bounds its nesting of values but not of dotted keys, and frees its tables by recursion.
void checkTomlNesting(std::string_view text) {
    std::vector<std::size_t> outer{0};
    std::size_t dots = 0;
    std::size_t line = 1;
    for (std::size_t at = 0; at < text.size();) {
        const char c = text[at];
        const std::size_t next =
            c == '"' || c == '\'' || c == '#' ? skipTomlText(text, at) : at + 1;
        line += static_cast<std::size_t>(std::ranges::count(text.substr(at, next - at), '\n'));
        at = next;
        if (c == '[' || c == '{') outer.push_back(outer.back() + std::exchange(dots, 0) + 1);
        if ((c == ']' || c == '}') && outer.size() > 1) outer.pop_back();
        dots = c == '.' ? dots + 1 : c == ',' || c == '\n' || c == ']' || c == '}' ? 0 : dots;
        if (outer.back() + dots > deepestTomlKey)
            fail<Fault::Document>("TOML nesting is deeper than the limit of {}, at line {}",
                                  deepestTomlKey, line);
    }
}

void appendTomlNode(std::string& out, const toml::node& node);

/// toml++ sorts the keys, but knows where each first stood.
void appendTomlTable(std::string& out, const toml::table& table) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, value] : table) members.emplace_back(&key, &value);
    std::ranges::sort(members, {}, [](const auto& member) {
        return std::pair(member.first->source().begin.line, member.first->source().begin.column);
    });
    out += '{';
    for (const auto& [key, value] : members) {
        if (key != members[0].first) out += ',';
        appendQuoted(out, key->str());
        appendTomlNode(out += ':', *value);
    }
    out += '}';
}

[[gnu::noinline]] void appendTomlScalar(std::string& out, const toml::node& node) {
    if (const auto* text = node.as_string()) return appendQuoted(out, text->get());
    if (const auto* integer = node.as_integer()) return appendInt(out, integer->get());
    if (const auto* real = node.as_floating_point(); real != nullptr && !std::isnan(real->get()))
        return appendJsonFloat(out, real->get());
    if (node.is_floating_point() || node.is_boolean()) {
        out += node.is_floating_point() ? "null" : node.value_or(false) ? "true" : "false";
        return;
    }
    std::ostringstream time;
    if (const auto* date = node.as_date()) time << date->get();
    if (const auto* ofDay = node.as_time()) time << ofDay->get();
    if (const auto* instant = node.as_date_time()) time << instant->get();
    appendQuoted(out, time.str());
}

void appendTomlNode(std::string& out, const toml::node& node) {
    if (const toml::table* table = node.as_table()) return appendTomlTable(out, *table);
    const toml::array* array = node.as_array();
    if (array == nullptr) return appendTomlScalar(out, node);
    out += '[';
    for (const toml::node& item : *array) {
        if (&item != array->get(0)) out += ',';
        appendTomlNode(out, item);
    }
    out += ']';
}

/// The parser has no hook of its own. The stream swallows what this throws, and goes bad.
class InterruptibleText final : public std::stringbuf {
public:
    InterruptibleText(const Session& session, std::string_view text)
        : std::stringbuf(std::string(text), std::ios::in), session_(session) {}

protected:
    std::streamsize xsgetn(char* out, std::streamsize count) override {
        constexpr std::size_t readsBetweenChecks = 2048;
        if (++reads_ % readsBetweenChecks == 0) session_.checkInterrupt();
        return std::stringbuf::xsgetn(out, count);
    }

private:
    const Session& session_;
    std::size_t reads_ = 0;
};

toml::table parseToml(const Session& session, std::string_view text) {
    InterruptibleText buffer(session, text);
    std::istream stream(&buffer);
    try {
        toml::table table = toml::parse(stream);
        if (!stream.bad()) return table;
    } catch (const toml::parse_error&) {
        if (!stream.bad()) throw;
    }
    // An interrupt lasts, so what else remains is a lack of memory.
    session.checkInterrupt();
    throw std::bad_alloc();
}

} // namespace

std::string tomlAsJson(Session& session, std::string_view text) {
    const auto memory = static_cast<std::size_t>(session.limits().memory);
    if (text.size() > memory / tomlMemoryFactor) failMemoryLimit(memory);
    requirePlainText("TOML", text, 1);
    checkTomlNesting(text);
    try {
        std::string json;
        appendTomlNode(json, parseToml(session, text));
        return json;
    } catch (const toml::parse_error& error) {
        fail<Fault::Document>("malformed TOML: {}, at line {}", excerpt(error.description(), 200),
                              error.source().begin.line);
    }
}

std::string tomlLibraryVersion() {
    return fmt::format("{}.{}.{}", TOML_LIB_MAJOR, TOML_LIB_MINOR, TOML_LIB_PATCH);
}

} // namespace simfil
