#include "eval/output/edited_text.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

/// Any query that is read as a choice of nodes leaves strict JSON.
void fuzzOne(std::string_view bytes) {
    Input input(fuzzSession(), true);
    input.load(R"( {"a": [[ ], {"b": 1.50, "b": null}, "x" ], "\u0062": {"a": [ [1] ,2]}} )",
               Input::Storage::Text, Input::Lifetime::Copied);
    try {
        const auto program = compile(fuzzSession(), bytes, {.purpose = Purpose::Nodes});
        Machine machine(fuzzSession(), *program);
        machine.start(input);
        EditedPlaces places;
        for (Value value; machine.next(value);) {
            if (value.isLocated() && value.node() != 0) places.nodes.push_back(value.node());
        }
        for (const Replacement& replacement :
             {Replacement(), Replacement([](const Value& node) { return node; })}) {
            const std::string text = editedText(machine.context(), places, replacement);
            Input edited(fuzzSession(), false);
            require(!edited.check(text) && edited.isStrictText() &&
                    (!replacement || text == input.bytes()));
        }
    } catch (const syntax::SyntaxError&) {
        return;
    } catch (const Error& error) {
        require(findInvalidUtf8(error.what()) == std::string_view::npos);
    }
}
