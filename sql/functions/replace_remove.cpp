// SELECT simfil_replace(doc, '**.ssn', '"***"'), simfil_remove(doc, 'items.*{price == null}')
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"
#include "eval/output/edited_text.hpp"
#include "sql/binding/kept_query.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// Runs the query on the document as strict JSON text. False if the document is NULL or blank.
bool startOnText(const Call& call, Query& choice) {
    Input& input = call.connection.input();
    if (!choice.start(input, hostValueOf(call.arguments[0]), Input::Lifetime::Borrowed))
        return false;
    if (input.geometry() == nullptr && !input.document().isJsonb()) return true;
    Context& context = choice.machine().context();
    std::string text;
    appendJson(context, text, input.root(context));
    return choice.start(input, {HostValue::Type::Text, {}, text}, Input::Lifetime::Copied);
}

std::vector<NodeId> chosenNodes(Query& choice, std::string_view function) {
    const Context& context = choice.machine().context();
    std::vector<NodeId> nodes;
    for (Value value; choice.nextOrNull(value);) {
        if (value.isLocated()) {
            nodes.push_back(value.node());
            context.arena.checkRoomFor(nodes.size() * sizeof(NodeId));
        } else if (value.isTrue()) {
            fail<Fault::Usage>(
                "{}() edits the nodes that its query leads to, but '{}' computed {}; to choose by "
                "a test, write it as a filter, as in items.*{{price > 10}}",
                function, excerpt(choice.program().source), describeValue(value));
        }
    }
    return nodes;
}

} // namespace

void replaceFunction(const Call& call) {
    const KeptQuery keptChoice(call, 1, 3, Purpose::Nodes);
    const KeptQuery keptExpression(call, 2, 3, Purpose::ValueOnSubject);
    Query* choice = keptChoice.get();
    Query* expression = keptExpression.get();
    if (choice == nullptr || expression == nullptr || !startOnText(call, *choice)) return;
    std::vector<NodeId> nodes = chosenNodes(*choice, "simfil_replace");
    if (!nodes.empty()) expression->machine().start(call.connection.input());
    call.result().json(editedText(choice->machine().context(), std::move(nodes),
                                  [&](const Value& node) { return expression->valueOn(node); }));
}

void removeFunction(const Call& call) {
    const KeptQuery kept(call, 1, 2, Purpose::Nodes);
    Query* choice = kept.get();
    if (choice == nullptr || !startOnText(call, *choice)) return;
    std::vector<NodeId> nodes = chosenNodes(*choice, "simfil_remove");
    if (std::ranges::find(nodes, 0) != nodes.end()) return;
    call.result().json(editedText(choice->machine().context(), std::move(nodes), nullptr));
}

} // namespace simfil::sql
