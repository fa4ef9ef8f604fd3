// A trace is two generators around its expression. Each is entered again on backtracking, which
// tells the observer when the expression takes up work and when it lays it down.
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"

namespace simfil {
namespace {

constexpr std::size_t defaultTraceLimit = 100;

template <Observer::Event OnEntry, Observer::Event OnBacktrack>
bool reportPassage(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const bool isEntry = position++ == 0;
    context.observer->observe(context, static_cast<std::size_t>(arguments.back().integer()),
                              isEntry ? OnEntry : OnBacktrack, arguments.first(1));
    out = arguments[0];
    return isEntry;
}

ExpressionId lowerTrace(CallSite& site) {
    using syntax::NodeKind;
    using enum Observer::Event;
    const bool isNameFirst = site.count() == 2 && site.syntaxOf(0).kind == NodeKind::String;
    const std::size_t tracedAt = isNameFirst ? 1 : 0;
    ExpressionBuilder& builder = site.builder();
    const ExpressionId traced = site.argument(tracedAt);

    Probe probe{Probe::Role::Trace, "", site.node().token, {}, {}, defaultTraceLimit};
    bool isNamed = false;
    for (std::size_t i = 0; i < site.count(); ++i) {
        if (i == tracedAt) continue;
        // Only constants can be known before the run; anything else leaves the default.
        const Expression& given = builder[site.argument(i)];
        const Value setting = given.form == Form::Constant ? given.constant : Value();
        if (const auto limit = setting.whole()) {
            probe.limit = static_cast<std::size_t>(*limit < 0 ? INT64_MAX : *limit);
        }
        if (setting.is(Kind::String)) probe.name = setting.text();
        isNamed = isNamed || setting.is(Kind::String);
    }
    if (!site.scope().wants(Probes::Traces)) return traced;
    if (!isNamed) probe.name = site.syntaxOf(tracedAt).span.of(builder.program().source);

    const ExpressionId id = builder.probe(std::move(probe));
    const ExpressionId entry = builder.call(
        {"trace entry", nullptr, Cost::Traced, reportPassage<Entered, Finished>}, {id});
    const ExpressionId exit = builder.call(
        {"trace exit", nullptr, Cost::Traced, reportPassage<Values, Resumed>}, {traced, id});
    return builder.make(Form::Bind, {entry, exit}, builder.newSlots());
}

} // namespace

std::span<const Builtin> traceBuiltins() {
    static constexpr auto table = std::to_array<Builtin>({
        {"trace",
         Notation::Function,
         takes(1, 3),
         lowerTrace,
         "trace(e[, limit[, name]])",
         "The values of e, which simfil_trace records. Also trace('name', e).",
         "trace('doubled', 2 * 21)",
         {.meaning = Meaning::Transparent, .intake = Intake::Gathers}},
    });
    return table;
}

} // namespace simfil
