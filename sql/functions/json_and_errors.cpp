// SELECT simfil_json(doc), simfil_json_error(doc), simfil_query_error('speed >')
#include "eval/formats/conversion.hpp"
#include "eval/json/encodings.hpp"
#include "eval/operations/json_writer.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// Gives the message of the error that the work ends in, if any. A limit or an interrupt is no
/// verdict on the input.
template <typename Work>
std::optional<std::string> faultOf(const Work& work) {
    try {
        work();
        return std::nullopt;
    } catch (const Error& error) {
        if (error.fault() == Fault::Limit || error.fault() == Fault::Interrupt) throw;
        return fmt::format("simfil: {}", messageOf(error));
    }
}

enum class SourceFormat : std::uint8_t { Json, Yaml, Toml };

SourceFormat formatArgument(const Call& call) {
    const std::string name =
        call.arguments.size() > 1 ? asciiLower(bytesOf(call.arguments[1])) : "json";
    if (name != "json" && name != "yaml" && name != "toml")
        fail<Fault::Usage>("there is no format '{}' to convert from; there are json, yaml and toml",
                           excerpt(name));
    return name == "json"   ? SourceFormat::Json
           : name == "yaml" ? SourceFormat::Yaml
                            : SourceFormat::Toml;
}

/// Gives nothing for NULL, and for YAML without a document.
std::optional<std::string> converted(const Call& call, SourceFormat format) {
    if (isNull(call.arguments[0])) return std::nullopt;
    const auto [encoding, markSize] = detectEncoding(bytesOf(call.arguments[0]));
    std::string_view text = bytesOf(call.arguments[0]).substr(markSize);
    std::string utf8;
    if (encoding != Encoding::Utf8) {
        if (appendUtf16AsUtf8(utf8, text, encoding, true) < text.size())
            fail<Fault::Document>("the text is cut off inside a UTF-16 character");
        text = utf8;
    }
    if (format == SourceFormat::Toml) return tomlAsJson(call.connection.session(), text);
    std::vector<ConvertedDocument> documents = yamlAsJson(call.connection.session(), text);
    if (documents.size() > 1)
        fail<Fault::Document, Remedy::ReadAsFile>(
            "a second YAML document follows the first, at line {}", documents[1].line);
    return documents.empty() ? std::nullopt : std::optional(std::move(documents[0].json));
}

} // namespace

void jsonFunction(const Call& call) {
    if (const SourceFormat format = formatArgument(call); format != SourceFormat::Json) {
        static_cast<void>(faultOf([&] {
            if (const auto json = converted(call, format)) call.result().json(*json);
        }));
        return;
    }
    ScopedInput document(call.connection);
    bool isReadable = false;
    static_cast<void>(faultOf([&] {
        if (!document.load(hostValueOf(call.arguments[0]))) return;
        document.input().checkWhole();
        isReadable = true;
    }));
    if (!isReadable) return;
    std::string json;
    appendJson(document.context(), json, document.root());
    call.result().json(json);
}

void jsonErrorFunction(const Call& call) {
    const SourceFormat format = formatArgument(call);
    ScopedInput document(call.connection);
    const auto fault = faultOf([&] {
        if (format != SourceFormat::Json) {
            converted(call, format);
        } else if (document.load(hostValueOf(call.arguments[0]))) {
            document.input().checkWhole();
        }
    });
    if (fault) call.result().text(*fault);
}

void queryErrorFunction(const Call& call) {
    if (isNull(call.arguments[0])) return;
    if (const auto fault = faultOf(
            [&] { const Connection::Lease lease(call.connection, bytesOf(call.arguments[0])); })) {
        call.result().text(*fault);
    }
}

} // namespace simfil::sql
