#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

constexpr std::string_view base64Digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Maps each byte to its six bits, in the standard alphabet or the one for URLs, or else to -1.
constexpr auto base64Values = [] {
    std::array<std::int8_t, 256> values{};
    values.fill(-1);
    for (std::size_t i = 0; i < base64Digits.size(); ++i)
        values[static_cast<unsigned char>(base64Digits[i])] = static_cast<std::int8_t>(i);
    values['-'] = values['+'];
    values['_'] = values['/'];
    return values;
}();

std::string_view stringOrBytesFor(Context& context, std::string_view user, const Value& value) {
    return stringFor(context, user, value.is(Kind::Bytes) ? Value::ofString(value.text()) : value);
}

Value toBase64(Context& context, Arguments arguments) {
    const std::string_view bytes = stringOrBytesFor(context, "to_base64()", arguments[0]);
    const std::span<char> text = context.arena.allocateArray<char>((bytes.size() + 2) / 3 * 4);
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::string_view group = bytes.substr(at, 3);
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < 3; ++i)
            bits = (bits << 8) | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0U);
        for (std::size_t i = 0; i < 4; ++i)
            text[(at / 3 * 4) + i] =
                i <= group.size() ? base64Digits[(bits >> (18 - (6 * i))) & 63] : '=';
    }
    return Value::ofString({text.data(), text.size()});
}

/// Line breaks are passed over, since mail and certificates wrap their base64.
Value fromBase64(Context& context, Arguments arguments) {
    const std::string_view text = stringOrBytesFor(context, "from_base64()", arguments[0]);
    char* const start = context.arena.allocate(text.size());
    char* out = start;
    std::uint32_t bits = 0;
    std::size_t digits = 0;
    std::size_t padding = 0;
    for (const char c : text) {
        if (c == '\n' || c == '\r') continue;
        if (c == '=') {
            ++padding;
            continue;
        }
        const std::int8_t value = base64Values[static_cast<unsigned char>(c)];
        if (value < 0 || padding > 0) return {};
        bits = (bits << 6) | static_cast<std::uint8_t>(value);
        if (digits++ % 4 != 0) *out++ = static_cast<char>(bits >> ((4 - (digits % 4)) % 4 * 2));
    }
    if (digits % 4 == 1 || (padding > 0 && padding != (4 - (digits % 4)) % 4)) return {};
    const std::string_view bytes(start, out);
    return findInvalidUtf8(bytes) == std::string_view::npos ? Value::ofString(bytes)
                                                            : Value::ofBytes(bytes);
}

} // namespace

std::span<const Builtin> encodingBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"to_base64", Function, takes(1), strict<toBase64>, "to_base64(s)",
         "A string or bytes in base64.", "to_base64('Zü')"},
        {"from_base64", Function, takes(1), strict<fromBase64>, "from_base64(s)",
         "Decoded from either alphabet, padded or not: a string, or bytes if it is not UTF-8; null "
         "if it is no base64.",
         "from_base64('WsO8')"},
    });
    return table;
}

} // namespace simfil
