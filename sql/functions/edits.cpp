// SELECT simfil_replace(doc, '**.ssn', '"***"'), simfil_remove(doc, 'items.*{price == null}')
// SELECT simfil_set(doc, 'meta.seen', 1)
#include "eval/operations/json_writer.hpp"
#include "eval/output/edited_text.hpp"
#include "sql/binding/kept_query.hpp"
#include "sql/functions/functions.hpp"

#include <bit>

namespace simfil::sql {
namespace {

/// Runs the query on the document as strict JSON text. Gives false if the document is NULL or
/// blank.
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

EditedPlaces chosenPlaces(Query& choice, std::string_view function) {
    EditedPlaces places;
    for (Value value; choice.nextOrNull(value);) {
        if (!places.add(choice.machine().context(), value))
            refuseComputedPlace(function, choice.program().source, value);
    }
    return places;
}

/// Whoever writes simfil_remove(doc, 'a', 'b') expects two members to go, as with json_remove.
void warnOfUnusedParameter(const KeptQuery& kept, std::string_view function, unsigned used) {
    const auto unused = static_cast<std::size_t>(std::countr_one(used));
    if (!kept.isNew() || unused >= kept.parameters().size()) return;
    sqlite3_log(SQLITE_WARNING,
                "simfil: %.*s is given a parameter $%d that no query uses; write several places in "
                "one query, as arr(a, b), or make a call for each value (in %s)",
                static_cast<int>(function.size()), function.data(), static_cast<int>(unused + 1),
                excerpt(kept.get()->program().source).c_str());
}

} // namespace

void replaceFunction(const Call& call) {
    constexpr std::string_view name = "simfil_replace()";
    const KeptQuery keptChoice(call, 1, 3, Purpose::Nodes);
    const KeptQuery keptExpression(call, 2, 3, Purpose::ValueOnSubject);
    Query* choice = keptChoice.get();
    Query* expression = keptExpression.get();
    if (choice == nullptr || expression == nullptr) return;
    warnOfUnusedParameter(keptChoice, name,
                          choice->program().usedParameters | expression->program().usedParameters);
    if (!startOnText(call, *choice)) return;
    EditedPlaces places = chosenPlaces(*choice, name);
    if (!places.isEmpty()) expression->machine().start(call.connection.input());
    call.result().json(editedText(choice->machine().context(), std::move(places),
                                  [&](const Value& node) { return expression->valueOn(node); }));
}

void setFunction(const Call& call) {
    constexpr std::string_view name = "simfil_set()";
    const KeptQuery kept(call, 1, 3, Purpose::Places);
    Query* choice = kept.get();
    if (choice == nullptr) return;
    warnOfUnusedParameter(kept, name, choice->program().usedParameters);
    Parameter stored;
    try {
        stored.assign(call.connection.session(), parameterOf(call.arguments[2]));
    } catch (const Error& error) {
        throw error.within("the value of simfil_set()");
    }
    if (!startOnText(call, *choice)) return;
    Context& context = choice->machine().context();
    context.budget.allowFor(stored.source().bytes.size());
    call.result().json(editedText(context, chosenPlaces(*choice, name),
                                  [&](const Value&) { return stored.value(); }));
}

void removeFunction(const Call& call) {
    constexpr std::string_view name = "simfil_remove()";
    const KeptQuery kept(call, 1, 2, Purpose::Nodes);
    Query* choice = kept.get();
    if (choice == nullptr) return;
    warnOfUnusedParameter(kept, name, choice->program().usedParameters);
    if (!startOnText(call, *choice)) return;
    EditedPlaces places = chosenPlaces(*choice, name);
    if (places.hasRoot()) return;
    call.result().json(editedText(choice->machine().context(), std::move(places), nullptr));
}

} // namespace simfil::sql
