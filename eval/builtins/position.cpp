#include "eval/builtins/registry.hpp"
#include "eval/documents/document.hpp"
#include "eval/documents/location.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

template <Value (*Property)(Context&, const Value&)>
ExpressionId ofCurrent(CallSite& site) {
    return site.builder().call(site.primitive([](Context& context, Arguments arguments) {
        return Property(context, arguments[0]);
    }),
                               {site.current()});
}

Value kindOf(Context&, const Value& value) { return Value::ofString(kindName(value)); }

const RecordOrigin* originOf(Context& context, const Value& value) {
    return value.isLocated() ? context.document->originOf(value.node()) : nullptr;
}

/// A name that is not UTF-8 cannot be a string.
Value fileOf(Context& context, const Value& value) {
    const RecordOrigin* origin = originOf(context, value);
    if (origin == nullptr) return {};
    return findInvalidUtf8(origin->file) == std::string_view::npos ? Value::ofString(origin->file)
                                                                   : Value::ofBytes(origin->file);
}

Value lineOf(Context& context, const Value& value) {
    const RecordOrigin* origin = originOf(context, value);
    return origin != nullptr ? Value::ofInt(origin->line) : Value();
}

Value formatOf(Context& context, const Value& value) {
    const RecordOrigin* origin = originOf(context, value);
    return origin != nullptr ? Value::ofString(origin->format) : Value();
}

ExpressionId lowerAncestors(CallSite& site) {
    return site.builder().make(Form::Children, {ofCurrent<ancestorsOf>(site)});
}

} // namespace

std::span<const Builtin> positionBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"@parent",
         Metadata,
         takes(0),
         ofCurrent<parentOf>,
         "@parent",
         "The array or object that holds the current node.",
         "**.speed{_ > 40}.@parent.width",
         {.meaning = Meaning::Parent}},
        {"@ancestors",
         Metadata,
         takes(0),
         lowerAncestors,
         "@ancestors",
         "All containers around the current node, nearest first.",
         "lanes[0].speed.@ancestors.@path",
         {.meaning = Meaning::Ancestors}},
        {"@key",
         Metadata,
         takes(0),
         ofCurrent<keyOf>,
         "@key",
         "The current node's member name; in an array, its position.",
         "*{_ == true}.@key",
         {.meaning = Meaning::PlaceInParent}},
        {"@index",
         Metadata,
         takes(0),
         ofCurrent<indexOf>,
         "@index",
         "The current node's position in its parent.",
         "lanes.*{speed < 40}.@index",
         {.meaning = Meaning::PlaceInParent}},
        {"@level",
         Metadata,
         takes(0),
         ofCurrent<levelOf>,
         "@level",
         "The current node's depth; the root is at 0.",
         "lanes[0].speed.@level",
         {.meaning = Meaning::WayFromRoot}},
        {"@path",
         Metadata,
         takes(0),
         ofCurrent<pathOf>,
         "@path",
         "A query that leads from the root to the current node.",
         "**{_ == 'tram'}.@path",
         {.meaning = Meaning::WayFromRoot}},
        {"@kind", Metadata, takes(0), ofCurrent<kindOf>, "@kind",
         "Like typeof, but tells array from object.", "lanes.@kind"},
        {"@file",
         Metadata,
         takes(0),
         ofCurrent<fileOf>,
         "@file",
         "In a query on files, the file of the record that holds the current node; else null.",
         "@file or 'no file'",
         {.meaning = Meaning::Origin}},
        {"@line",
         Metadata,
         takes(0),
         ofCurrent<lineOf>,
         "@line",
         "The line in which that record starts.",
         "@line or 0",
         {.meaning = Meaning::Origin}},
        {"@format",
         Metadata,
         takes(0),
         ofCurrent<formatOf>,
         "@format",
         "The format that its file was read in, such as jsonl.",
         "@format or 'none'",
         {.meaning = Meaning::Origin}},
    });
    return table;
}

} // namespace simfil
