#include "eval/builtins/registry.hpp"
#include "eval/documents/location.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

template <Value (*Property)(Context&, const Value&)>
ExpressionId ofCurrent(CallSite& site) {
    return site.builder().call(
        {site.name(),
         [](Context& context, Arguments arguments) { return Property(context, arguments[0]); }},
        {site.current()});
}

Value kindOf(Context&, const Value& value) { return Value::ofString(kindName(value)); }

ExpressionId lowerAncestors(CallSite& site) {
    return site.builder().make(Form::Children, {ofCurrent<ancestorsOf>(site)});
}

} // namespace

std::span<const Builtin> positionBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"@parent", Metadata, takes(0), ofCurrent<parentOf>, "@parent",
         "The array or object that holds the current node.", "**.speed{_ > 40}.@parent.width"},
        {"@ancestors", Metadata, takes(0), lowerAncestors, "@ancestors",
         "All containers around the current node, nearest first.",
         "lanes[0].speed.@ancestors.@path"},
        {"@key", Metadata, takes(0), ofCurrent<keyOf>, "@key",
         "The current node's member name; in an array, its position.", "*{_ == true}.@key"},
        {"@index", Metadata, takes(0), ofCurrent<indexOf>, "@index",
         "The current node's position in its parent.", "lanes.*{speed < 40}.@index"},
        {"@level", Metadata, takes(0), ofCurrent<levelOf>, "@level",
         "The current node's depth; the root is at 0.", "lanes[0].speed.@level"},
        {"@path", Metadata, takes(0), ofCurrent<pathOf>, "@path",
         "A query that leads from the root to the current node.", "**{_ == 'tram'}.@path"},
        {"@kind", Metadata, takes(0), ofCurrent<kindOf>, "@kind",
         "Like typeof, but tells array from object.", "lanes.@kind"},
    });
    return table;
}

} // namespace simfil
