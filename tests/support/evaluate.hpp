#pragma once

#include "eval/compiler/compiler.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"
#include "eval/vm/machine.hpp"

/// The values that are not null with their kinds, a line each, and the error that ends them, if
/// any. Nothing if a limit ends them, since where that happens depends on the program.
inline std::optional<std::string> evaluate(simfil::Session& session, const simfil::Program& program,
                                           simfil::Input& input) {
    using namespace simfil;
    Machine machine(session, program);
    machine.bind(0, {HostValue::Type::Text, {}, "a"});
    std::string out;
    try {
        // Twice, so that the second run meets the values that the first one kept.
        for (int run = 0; run < 2; ++run) {
            machine.start(input);
            for (Value value; machine.next(value);) {
                if (value.isNull()) continue;
                appendJson(machine.context(), out.append(kindName(value)).append(" "), value,
                           NumberStyle::Canonical);
                out += '\n';
            }
        }
    } catch (const Error& error) {
        if (error.fault() == Fault::Limit) return std::nullopt;
        out += error.what();
    }
    return out;
}
