// Functions that gather their values and yield them rearranged.
#include "eval/builtins/foldings.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/value_set.hpp"

#include <numeric>

namespace simfil {
namespace {

/// `Width` is 2 where each value is followed by its key, and 1 where it is its own.
template <std::size_t Width>
Value sorted(Context& context, Arguments arguments) {
    using Record = std::array<Value, Width>;
    const std::span<const Value> items = arguments[0].items();
    context.arena.checkRoomFor(items.size_bytes() * 2);
    std::vector<Record> records(items.size() / Width);
    for (std::size_t i = 0; i < items.size(); ++i) records[i / Width][i % Width] = items[i];
    std::ranges::stable_sort(records, [&](const Record& a, const Record& b) {
        context.budget.spend(1);
        return compareForSorting(context, a.back(), b.back()) < 0;
    });
    const std::span<Value> values = context.arena.allocateArray<Value>(records.size());
    std::ranges::transform(records, values.begin(), [](const Record& record) { return record[0]; });
    return Value::ofArray(values);
}

Value reversed(Context& context, Arguments arguments) {
    const std::span<Value> values = context.arena.copyArray(arguments[0].items());
    std::ranges::reverse(values);
    return Value::ofArray(values);
}

Value makeGroup(Context& context, const Value& key, std::span<const Value> items) {
    return makeObject(context, std::array{Value::ofString("key"), key, Value::ofString("items"),
                                          Value::ofArray(items)});
}

Value inRuns(Context& context, Arguments arguments) {
    const std::span<const Value> pairs = arguments[0].items();
    const std::span<Value> items = context.arena.allocateArray<Value>(pairs.size() / 2);
    const std::span<Value> runs = context.arena.allocateArray<Value>(items.size());
    std::size_t count = 0;
    for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
        const Value& key = pairs[(2 * begin) + 1];
        for (; end < items.size() && (end == begin || areEqual(context, key, pairs[(2 * end) + 1]));
             ++end) {
            items[end] = pairs[2 * end];
        }
        runs[count++] = makeGroup(context, key, items.subspan(begin, end - begin));
    }
    return Value::ofArray(runs.first(count));
}

Value numbered(Context& context, Arguments arguments) {
    const std::span<Value> items = context.arena.copyArray(arguments[0].items());
    for (std::size_t i = 0; i < items.size(); ++i) {
        items[i] = makeObject(context, std::array{Value::ofString("index"), Value::ofCount(i),
                                                  Value::ofString("value"), items[i]});
    }
    return Value::ofArray(items);
}

Value grouped(Context& context, Arguments arguments) {
    const std::span<const Value> pairs = arguments[0].items();
    const std::size_t count = pairs.size() / 2;
    ValueSet keys(context, count);
    std::vector<std::uint32_t> groupOf(count);
    for (std::size_t i = 0; i < count; ++i) groupOf[i] = keys.numberOf(context, pairs[(2 * i) + 1]);

    // One array holds all groups side by side; each group's end moves up as it fills.
    std::vector<std::uint32_t> ends(keys.values().size());
    for (const std::uint32_t group : groupOf) ++ends[group];
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
    const std::span<Value> items = context.arena.allocateArray<Value>(count);
    for (std::size_t i = 0; i < count; ++i) items[ends[groupOf[i]]++] = pairs[2 * i];

    const std::span<Value> groups = context.arena.allocateArray<Value>(ends.size());
    for (std::size_t group = 0; group < groups.size(); ++group) {
        const std::size_t begin = group == 0 ? 0 : ends[group - 1];
        groups[group] =
            makeGroup(context, keys.values()[group], items.subspan(begin, ends[group] - begin));
    }
    return Value::ofArray(groups);
}

template <ScalarFunction Rearrange>
ExpressionId rearranged(CallSite& site) {
    return site.builder().make(
        Form::Children, {site.builder().call({site.name(), Rearrange}, {collectWithKeys(site)})});
}

ExpressionId lowerSort(CallSite& site) {
    return site.count() == 1 ? rearranged<sorted<1>>(site) : rearranged<sorted<2>>(site);
}

} // namespace

std::span<const Builtin> orderingBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"sort",
         Function,
         takes(1, 2),
         lowerSort,
         "sort(values[, key])",
         "The values in rising order, stably: null, bool, number, string, array, object.",
         "sort(arr('tram', 'bus', 'ferry'), #_)",
         {.meaning = Meaning::Sorts,
          .firstPerValueArgument = 1,
          .intake = Intake::Picks,
          .yieldsSeveral = true,
          .folding = &sortFolding}},
        {"reverse",
         Function,
         takes(1),
         rearranged<reversed>,
         "reverse(values)",
         "The values, last first.",
         "reverse(arr(1, 2, 3))",
         {.intake = Intake::Picks, .yieldsSeveral = true}},
        {"distinct",
         Function,
         takes(1),
         lowerByFolding,
         "distinct(values)",
         "The first of each set of equal values.",
         "distinct(arr(1, 2, 1.0))",
         {.intake = Intake::Picks, .yieldsSeveral = true, .folding = &distinctFolding}},
        {"group",
         Function,
         takes(2),
         rearranged<grouped>,
         "group(values, key)",
         "An object {key, items} for each distinct key, in order of first appearance.",
         "group(arr(1, 2, 3), _ % 2)",
         {.meaning = Meaning::Groups,
          .firstPerValueArgument = 1,
          .intake = Intake::Gathers,
          .yieldsSeveral = true,
          .folding = &groupFolding}},
        {"runs",
         Function,
         takes(2),
         rearranged<inRuns>,
         "runs(values, key)",
         "Like group, but only neighbours with the same key come together.",
         "runs(arr(1, 3, 2, 5), _ % 2).items",
         {.firstPerValueArgument = 1, .intake = Intake::Gathers, .yieldsSeveral = true}},
        {"enumerate",
         Function,
         takes(1),
         rearranged<numbered>,
         "enumerate(values)",
         "An object {index, value} for each value, counting from 0.",
         "enumerate(arr('a', 'b'))",
         {.intake = Intake::Gathers, .yieldsSeveral = true}},
    });
    return table;
}

} // namespace simfil
