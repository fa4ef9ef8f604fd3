#include "eval/builtins/arguments.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/operations/containers.hpp"

namespace simfil {
namespace {

/// Gives the keys and values of all, alternating. A member that a namesake hides is left out.
std::vector<Value> entriesOfAll(Context& context, std::string_view user, Arguments objects) {
    std::vector<Value> entries;
    for (const Value& object : objects) {
        if (!object.is(Kind::Object)) failArgument(user, "objects", object);
        for (Cursor cursor = childrenOf(object); !cursor.atEnd();) {
            context.budget.spend(4);
            context.arena.checkRoomFor(entries.size() * sizeof(Value));
            const bool counts = !isShadowed(context, object, cursor);
            Value key;
            const Value member = takeChild(context, object, cursor, &key);
            if (counts) entries.insert(entries.end(), {key, member});
        }
    }
    return entries;
}

Value mergeObjects(Context& context, Arguments arguments) {
    return makeObject(context, entriesOfAll(context, "merge()", arguments[0].items()));
}

/// The values that the objects of a merge have under one key.
struct MemberLayers {
    Value key;
    /// The values that count: the last, and if that is an object, the objects right before it.
    std::vector<Value> values;
};

[[gnu::noinline]] std::vector<MemberLayers> layersOfMembers(Context& context, Arguments objects) {
    const std::vector<Value> entries = entriesOfAll(context, "merge_deep()", objects);
    ValueSet keys(context, 0);
    std::vector<MemberLayers> members;
    for (std::size_t i = 0; i < entries.size(); i += 2) {
        const std::size_t number = keys.numberOf(context, entries[i]);
        if (number == members.size()) members.push_back({entries[i], {}});
        std::vector<Value>& values = members[number].values;
        if (!values.empty() && !(values[0].is(Kind::Object) && entries[i + 1].is(Kind::Object)))
            values.clear();
        values.push_back(entries[i + 1]);
    }
    return members;
}

Value mergedDeeply(Context& context, Arguments objects, std::size_t depth) {
    checkNesting(depth);
    std::vector<Value> entries;
    for (const auto& [key, values] : layersOfMembers(context, objects)) {
        entries.push_back(key);
        entries.push_back(values.size() == 1 ? values[0]
                                             : mergedDeeply(context, values, depth + 1));
    }
    return makeObject(context, entries);
}

Value mergeObjectsDeeply(Context& context, Arguments arguments) {
    return mergedDeeply(context, arguments[0].items(), 0);
}

template <ScalarFunction Merge>
ExpressionId lowerMerge(CallSite& site) {
    return site.builder().call({site.name(), Merge}, {collectWithKeys(site)});
}

} // namespace

std::span<const Builtin> mergeBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"merge",
         Function,
         takes(1),
         lowerMerge<mergeObjects>,
         "merge(values)",
         "One object with the members of all; a later key replaces an earlier.",
         "merge(arr({a: 1, b: 2}, {b: null}))",
         {.intake = Intake::Gathers}},
        {"merge_deep",
         Function,
         takes(1),
         lowerMerge<mergeObjectsDeeply>,
         "merge_deep(values)",
         "The same, but objects under one key are merged too.",
         "merge_deep(arr({a: {x: 1}}, {a: {y: 2}}))",
         {.intake = Intake::Gathers}},
    });
    return table;
}

} // namespace simfil
