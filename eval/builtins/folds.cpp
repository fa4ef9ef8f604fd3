#include "eval/builtins/folds.hpp"

#include "eval/builtins/arguments.hpp"
#include "eval/builtins/arithmetic.hpp"
#include "eval/builtins/foldings.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/operations/compare.hpp"
#include "eval/operations/containers.hpp"

namespace simfil {
namespace {

bool isPlainPath(const syntax::Tree& tree, const syntax::Node& whole) {
    using enum syntax::NodeKind;
    const auto isName = [](const syntax::Node& node) {
        return node.kind == Name || node.kind == Variable || node.kind == Current ||
               node.kind == Root || node.kind == Parameter;
    };
    const syntax::Node* node = &whole;
    while (node->kind == Path && isName(tree[node->children[1]])) node = &tree[node->children[0]];
    return isName(*node);
}

Value isArray(Context&, Arguments arguments) { return Value::ofBool(arguments[0].is(Kind::Array)); }

Value resultUnlessNone(Context&, Arguments arguments) {
    return arguments[1].integer() == 0 ? Value() : arguments[0];
}

/// `finish` receives the last state and the number of values.
ExpressionId foldWith(ExpressionBuilder& builder, Slot fold,
                      std::vector<ExpressionId> valuesStartStep,
                      ScalarFunction finish = resultUnlessNone) {
    valuesStartStep.push_back(
        builder.call({"fold result", finish},
                     {builder.variable(fold + FoldState), builder.variable(fold + FoldIndex)}));
    return builder.make(Form::Fold, std::move(valuesStartStep), fold);
}

template <ScalarFunction Step, ScalarFunction Finish = resultUnlessNone>
ExpressionId reduce(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId values = valuesArgument(site);
    const Slot fold = builder.newSlots(FoldSlotCount);
    const ExpressionId step =
        builder.call({site.name(), Step},
                     {builder.variable(fold + FoldState), builder.variable(fold + FoldValue)});
    return foldWith(builder, fold, {values, builder.constant({}), step}, Finish);
}

template <int Sign>
Value keepExtreme(Context& context, Arguments pair) {
    return pair[0].isNull() || compareForSorting(context, pair[1], pair[0]) == Sign ? pair[1]
                                                                                    : pair[0];
}

Value keepLatest(Context&, Arguments pair) { return pair[1]; }

ExpressionId lowerSum(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId values = valuesArgument(site);
    const ExpressionId start = builder.first(site.argumentOr(2, Value::ofInt(0)));
    const Slot fold = builder.newSlots(FoldSlotCount);
    const auto bindings =
        std::to_array<Scope::Binding>({{"$sum", builder.variable(fold + FoldState)},
                                       {"$val", builder.variable(fold + FoldValue)},
                                       {"$idx", builder.variable(fold + FoldIndex)}});
    const ExpressionId step =
        site.count() > 1 ? builder.last(site.argumentOn(fold + FoldValue, 1, bindings))
                         : builder.call({"+", addValues}, {bindings[0].value, bindings[1].value});
    return foldWith(builder, fold, {values, start, step});
}

ExpressionId lowerFirst(CallSite& site) {
    return site.builder().first(site.builder().make(Form::Present, {valuesArgument(site)}));
}

Value emptyIfLoneNull(Context&, Arguments arguments) {
    const std::span<const Value> items = arguments[0].items();
    return items.size() == 1 && items[0].isNull() ? Value::ofArray({}) : arguments[0];
}

ExpressionId lowerArray(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    return builder.call(site.primitive(emptyIfLoneNull),
                        {builder.collect(builder.sequence(site.arguments()), Form::FoldWithNulls)});
}

Value objectFromTriples(Context& context, Arguments arguments) {
    const std::span<const Value> triples = arguments[0].items();
    const std::span<Value> entries = context.arena.allocateArray<Value>(triples.size() / 3 * 2);
    for (std::size_t i = 0; i < triples.size() / 3; ++i) {
        entries[2 * i] = Value::ofString(textOf(context, triples[(3 * i) + 1]));
        entries[(2 * i) + 1] = triples[(3 * i) + 2];
    }
    return makeObject(context, entries);
}

ExpressionId lowerObject(CallSite& site) {
    return site.builder().call({"object", objectFromTriples}, {collectWithKeys(site)});
}

Value joinItems(Context& context, Arguments arguments) {
    const std::string_view separator = stringFor(context, "the separator of join()", arguments[1]);
    std::string text;
    for (const Value& item : arguments[0].items()) {
        if (&item != arguments[0].items().data()) {
            appendText(context, text, Value::ofString(separator));
        }
        appendText(context, text, item);
    }
    return Value::ofString(context.arena.copy(text));
}

ExpressionId lowerJoin(CallSite& site) {
    return site.builder().call({"join", unlessNull<joinItems>},
                               {site.builder().collect(valuesArgument(site)), site.argument(1)});
}

/// The arguments are the collected values, the bound, the folding, and whether keys are among the
/// values.
Value applyFold(Context& context, Arguments arguments) {
    const std::span<const Value> items = arguments[0].items();
    const std::shared_ptr<Fold> fold =
        static_cast<const Folding*>(arguments[2].address())->start(context, arguments[1].integer());
    const bool hasKeys = arguments[3].isTrue();
    Keeper keeper;
    for (std::size_t i = 0; i < items.size(); i += hasKeys ? 2 : 1) {
        context.budget.spend(1);
        fold->add(context, keeper, items[i], hasKeys ? &items[i + 1] : nullptr);
    }
    const Value result = fold->result(context, keeper);
    if (result.is(Kind::Prepared)) context.arena.own(fold, sizeof(Value));
    return result;
}

} // namespace

Value addToMean(Context& context, Arguments pair) {
    numberFor("avg()", pair[1]);
    return pair[0].isNull() ? pair[1] : addValues(context, pair);
}

Value meanOf(Context&, Arguments totalAndCount) {
    return totalAndCount[1].integer() == 0 || totalAndCount[0].isNull()
               ? Value()
               : Value::ofFloat(totalAndCount[0].real() / totalAndCount[1].real());
}

ExpressionId lowerByFolding(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const Folding& folding = *site.traits().folding;
    const ExpressionId values = collectWithKeys(site);
    const ExpressionId bound =
        folding.bound != nullptr ? folding.bound(site) : builder.integer(Folding::unbounded);
    const ExpressionId result = builder.call(
        {site.name(), applyFold},
        {values, bound, builder.constant(Value::ofPrepared(&folding)),
         builder.constant(Value::ofBool(site.traits().evaluatesPerValue(site.count() - 1)))});
    return folding.finish(site, result);
}

ExpressionId valuesArgument(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId values = site.argument(0);
    if (!isPlainPath(site.scope().tree(), site.syntaxOf(0))) {
        return site.scope().wants(Probes::MembersAndOperators) && builder[values].isSingle
                   ? builder.observe(site.probe(Probe::Role::LoneValue), {values})
                   : values;
    }
    return builder.withEach(values, [&](ExpressionId value) {
        return builder.condition(builder.call({"is array", isArray}, {value}),
                                 builder.make(Form::Children, {value}), value);
    });
}

ExpressionId collectWithKeys(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId values = valuesArgument(site);
    const Slot fold = builder.newSlots(FoldSlotCount);
    std::vector<ExpressionId> items{builder.variable(fold + FoldValue)};
    for (std::size_t i = 1; i < site.count(); ++i) {
        if (!site.traits().evaluatesPerValue(i)) continue;
        items.push_back(builder.first(site.argumentOn(fold + FoldValue, i)));
    }
    return builder.collectItems(values, Form::Fold, fold, std::move(items));
}

std::span<const Builtin> foldBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"sum",
         Function,
         takes(1, 3),
         lowerSum,
         "sum(values[, e[, start]])",
         "The total; or from start, e for each value, with $sum, $val and $idx set.",
         "sum(range(1, 5)..., $sum * $val, 1)",
         {.firstPerValueArgument = 1,
          .lastPerValueArgument = 1,
          .variables = "$sum $val $idx",
          .intake = Intake::Gathers,
          .folding = &sumFolding}},
        {"min",
         Function,
         takes(1),
         reduce<keepExtreme<-1>>,
         "min(values)",
         "The first in the order of sort.",
         "min(arr(3, 1.5, 2))",
         {.intake = Intake::Picks, .folding = &minFolding}},
        {"max",
         Function,
         takes(1),
         reduce<keepExtreme<1>>,
         "max(values)",
         "The last in the order of sort.",
         "max(arr('bus', 'tram'))",
         {.intake = Intake::Picks, .folding = &maxFolding}},
        {"avg",
         Function,
         takes(1),
         reduce<addToMean, meanOf>,
         "avg(values)",
         "The mean of the numbers, as a float.",
         "avg(arr(1, null, 2))",
         {.intake = Intake::Gathers, .folding = &averageFolding}},
        {"first",
         Function,
         takes(1),
         lowerFirst,
         "first(values)",
         "The first value that is not null.",
         "first(arr(null, 'a', 'b'))",
         {.intake = Intake::Picks, .folding = &firstFolding}},
        {"last",
         Function,
         takes(1),
         reduce<keepLatest>,
         "last(values)",
         "The last value that is not null.",
         "last(arr('a', 'b', null))",
         {.intake = Intake::Picks, .folding = &lastFolding}},
        {"array",
         Function,
         takes(0, Arity::many),
         lowerArray,
         "array(e, ...)",
         "All values as one array; a lone null gives an empty one.",
         "array(range(1, 3)..., 'x')",
         {.meaning = Meaning::Gathers, .intake = Intake::Gathers}},
        {"object",
         Function,
         takes(3),
         lowerObject,
         "object(values, key, value)",
         "One object, with key and value evaluated on each value.",
         "object(arr('a', 'bc'), _, #_)",
         {.firstPerValueArgument = 1, .intake = Intake::Consumes}},
        {"join",
         Function,
         takes(2),
         lowerJoin,
         "join(values, separator)",
         "The values as one string.",
         "join(arr(1, 'b', true), '/')",
         {.intake = Intake::Gathers}},
    });
    return table;
}

} // namespace simfil
