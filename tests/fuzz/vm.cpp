#include "eval/inspect/diagnosis.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    Session& session = fuzzSession();
    Input input(session, true);
    input.load(
        R"({"a":{"b":[1,2.5,null,"x\n"],"a":true},"c":"Zürich","geometry":{"type":"Point","coordinates":[1,2]}})",
        Input::Storage::Text, Input::Lifetime::Copied);
    try {
        const auto fast = evaluate(session, *compile(session, bytes), input);
        const auto plain = evaluate(session, *compile(session, bytes, {.optimizes = false}), input);
        require(!fast || !plain || *fast == *plain);

        const auto observed = compile(session, bytes, {.probes = Probes::MembersAndOperators});
        Diagnosis diagnosis(*observed);
        Machine machine(session, *observed);
        machine.context().observer = &diagnosis;
        machine.start(input);
        for (Value value; machine.next(value);) {
        }
        findingsAsJson(bytes, diagnosis.findings());
    } catch (const syntax::SyntaxError& error) {
        require(error.span().end <= bytes.size());
    } catch (const Error& error) {
        require(error.fault() != Fault::Usage);
    }
}
