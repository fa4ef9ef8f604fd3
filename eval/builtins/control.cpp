#include "eval/builtins/arguments.hpp"
#include "eval/builtins/comparison.hpp"
#include "eval/builtins/foldings.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"

namespace simfil {
namespace {

template <Form Shape>
ExpressionId ofOperands(CallSite& site) {
    return site.builder().make(Shape, site.arguments());
}

template <Form Shape>
ExpressionId ofAllValues(CallSite& site) {
    return site.builder().make(Shape, {site.builder().sequence(site.arguments())});
}

ExpressionId lowerArr(CallSite& site) { return site.builder().sequence(site.arguments()); }

ExpressionId lowerNone(CallSite& site) {
    return site.builder().call({"not", negateTruth}, {ofAllValues<Form::Any>(site)});
}

/// In `each(x{p})` a value that fails p is not dropped: it counts as false.
ExpressionId lowerEach(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    std::vector<ExpressionId> arguments = site.arguments();
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const syntax::Node& written = site.syntaxOf(i);
        const bool isTraced = traitsOfCall(written).meaning == Meaning::Transparent;
        if ((written.kind != syntax::NodeKind::Filter && !isTraced) ||
            builder[arguments[i]].form != Form::Filter) {
            continue;
        }
        const Expression filter = builder[arguments[i]];
        const ExpressionId passing =
            builder.make(Form::And, {filter.operands[1], builder.variable(filter.variable)});
        arguments[i] = builder.make(Form::Bind, {filter.operands[0], passing}, filter.variable);
    }
    return builder.make(Form::Each, {builder.sequence(std::move(arguments))});
}

ExpressionId lowerIf(CallSite& site) {
    const ExpressionId test = site.argument(0);
    const ExpressionId whenTrue = site.argument(1);
    return site.builder().condition(test, whenTrue, site.argumentOr(2, {}));
}

ExpressionId lowerLet(CallSite& site) {
    const syntax::Node& name = site.syntaxOf(0);
    if (name.kind != syntax::NodeKind::Variable) {
        site.refuse(0, "let() needs a variable such as $x first; write let($x, value, body)");
    }
    return site.builder().withEach(site.argument(1), [&](ExpressionId value) {
        return site.argumentOn(site.scope().current(), 2,
                               std::array{Scope::Binding{name.text, value}});
    });
}

ExpressionId lowerTry(CallSite& site) {
    return site.builder().make(Form::Try, {site.argument(0), site.argumentOr(1, {})});
}

Value valuesToSkip(Context&, Arguments arguments) {
    if (arguments[0].isNull()) return Value::ofInt(INT64_MAX);
    const std::int64_t index = intFor("the index of select()", arguments[0]);
    if (index < 0) {
        fail("the index of select() must not be negative; write last(values), or array(values)[{}]",
             index);
    }
    return Value::ofInt(index);
}

Value valuesToTake(Context&, Arguments arguments) {
    const std::int64_t count = intFor("the count of select()", arguments[0]);
    return Value::ofInt(count > 0 ? count : INT64_MAX);
}

ExpressionId lowerSelect(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const ExpressionId values = site.argument(0);
    return builder.withEach(
        builder.call({"index", valuesToSkip}, {site.argument(1)}), [&](ExpressionId skip) {
            return builder.withEach(
                builder.call({"count", valuesToTake}, {site.argumentOr(2, Value::ofInt(1))}),
                [&](ExpressionId take) {
                    return builder.make(Form::Select, {values, skip, take});
                });
        });
}

} // namespace

std::span<const Builtin> controlBuiltins() {
    using enum Notation;
    constexpr std::size_t many = Arity::many;
    static constexpr auto table = std::to_array<Builtin>({
        {"and",
         Infix,
         takes(2),
         ofOperands<Form::And>,
         "a and b",
         "Each value of a that is null or false; for the others, the values of b.",
         "1 < 2 and 'yes'",
         {.meaning = Meaning::And}},
        {"or",
         Infix,
         takes(2),
         ofOperands<Form::Or>,
         "a or b",
         "Each value of a that is true; for the others, the values of b.",
         "null or 'default'",
         {.meaning = Meaning::Or}},
        {"not", Prefix, takes(1), scalar<negateTruth>, "not a",
         "True for null and false. It binds tightly: write not (a == b).", "not (1 == 2)"},
        {"any",
         Function,
         takes(1, many),
         ofAllValues<Form::Any>,
         "any(e, ...)",
         "Whether some value is true.",
         "any(arr(1, 5) > 3)",
         {.meaning = Meaning::Quantifier, .intake = Intake::Consumes, .folding = &anyFolding}},
        {"none",
         Function,
         takes(1, many),
         lowerNone,
         "none(e, ...)",
         "Whether no value is true.",
         "none(arr(1, 5) > 3)",
         {.meaning = Meaning::Quantifier, .intake = Intake::Consumes, .folding = &noneFolding}},
        {"each",
         Function,
         takes(1, many),
         lowerEach,
         "each(e, ...)",
         "Whether every value is true; of x{p}, whether every value of x passes.",
         "each(arr(1, 5){_ > 3})",
         {.meaning = Meaning::Every, .intake = Intake::Consumes, .folding = &eachFolding}},
        {"all",
         Function,
         takes(1, many),
         lowerEach,
         "all(e, ...)",
         "The same as each.",
         "all(arr(4, 5) > 3)",
         {.meaning = Meaning::Every, .intake = Intake::Consumes, .folding = &eachFolding}},
        {"count",
         Function,
         takes(1, many),
         ofAllValues<Form::Count>,
         "count(e, ...)",
         "How many values are true.",
         "count(arr(1, 5, 7) > 3)",
         {.meaning = Meaning::Quantifier, .intake = Intake::Consumes, .folding = &countFolding}},
        {"arr",
         Function,
         takes(0, many),
         lowerArr,
         "arr(e, ...)",
         "The values of each argument, one after the other.",
         "arr(1, 'two', 3.0)",
         {.intake = Intake::Gathers, .yieldsSeveral = true}},
        {"select",
         Function,
         takes(2, 3),
         lowerSelect,
         "select(e, index[, count])",
         "One value by position from 0, or that many; a count of 0 takes all the rest.",
         "select(arr('a', 'b', 'c'), 1, 2)",
         {.meaning = Meaning::Selects,
          .advice = ", or a filter in braces: items.*{price < 10}",
          .intake = Intake::Picks}},
        {"if",
         Function,
         takes(2, 3),
         lowerIf,
         "if(c, a[, b])",
         "a if some value of c is true, else b.",
         "if(2 > 1, 'fast', 'slow')",
         {.intake = Intake::Gathers}},
        {"let",
         Function,
         takes(3),
         lowerLet,
         "let($x, e, body)",
         "The body, once for each value of e as $x.",
         "let($x, arr(2, 3), $x * $x)",
         {.meaning = Meaning::Binds}},
        {"try",
         Function,
         takes(1, 2),
         lowerTry,
         "try(e[, fallback])",
         "The values of e until it fails, then the fallback. Limits are not caught.",
         "try(1 / 0, 'undefined')",
         {.intake = Intake::Gathers}},
    });
    return table;
}

} // namespace simfil
