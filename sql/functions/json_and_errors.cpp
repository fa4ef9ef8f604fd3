// SELECT simfil_json(doc), simfil_json_error(doc), simfil_query_error('speed >')
#include "eval/operations/json_writer.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// The message of the error that the work ends in, if any. A limit or an interrupt is no verdict on
/// the input.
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

} // namespace

void jsonFunction(const Call& call) {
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
    ScopedInput document(call.connection);
    const auto fault = faultOf([&] {
        if (document.load(hostValueOf(call.arguments[0]))) document.input().checkWhole();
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
