#include "eval/builtins/access.hpp"

#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/geometry/geometry.hpp"
#include "eval/operations/characters.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/range.hpp"

#include <bit>

namespace simfil {
namespace {

bool hasCharacters(const Value& value) {
    return value.is(Kind::String) || value.is(Kind::Prepared);
}

Characters charactersOf(const Value& value) {
    return value.is(Kind::Prepared) ? *static_cast<const Characters*>(value.address())
                                    : Characters(value.text());
}

std::string_view firstCharacter(std::string_view text) {
    return text.substr(0, decodeUtf8(text).size);
}

bool findAtPosition(Context& context, const Value& subject, std::int64_t index, Value& found) {
    if (subject.isContainer()) {
        if (index < 0) index += static_cast<std::int64_t>(childCount(context, subject));
        return index >= 0 && findChild(context, subject, static_cast<std::size_t>(index), found);
    }
    if (!hasCharacters(subject)) return false;
    const Characters characters = charactersOf(subject);
    if (index < 0) index += static_cast<std::int64_t>(characters.count(context));
    const std::string_view rest =
        index < 0 ? "" : characters.from(context, static_cast<std::size_t>(index));
    if (!rest.empty()) found = Value::ofString(firstCharacter(rest));
    return !rest.empty();
}

bool findBySubscript(Context& context, const Value& subject, const Value& index, Value& found) {
    if (index.is(Kind::String)) {
        context.budget.spendOnBytes(index.text().size());
        return findMember(context, subject, Key(index.text()), found);
    }
    const auto position = index.whole();
    return position && findAtPosition(context, navigable(context, subject), *position, found);
}

/// Gives the positions that a slice takes from that many, as in Python.
Range slicePositions(Arguments bounds, std::size_t count) {
    const auto size = static_cast<std::int64_t>(count);
    const std::int64_t step = bounds[2].whole().value_or(1);
    if (step == 0) fail("the step of a slice must not be zero");
    const std::int64_t lowest = step > 0 ? 0 : -1;
    const std::int64_t highest = size + lowest;
    const auto resolve = [&](const Value& bound, std::int64_t fallback) {
        const auto given = bound.whole();
        return given ? std::clamp(*given + (*given < 0 ? size : 0), lowest, highest) : fallback;
    };
    const std::int64_t start = resolve(bounds[0], step > 0 ? lowest : highest);
    const std::int64_t stop = resolve(bounds[1], step > 0 ? highest : lowest);
    return Range::between(Value::ofInt(start), Value::ofInt(stop + (step > 0 ? -1 : 1)),
                          Value::ofInt(step));
}

std::string_view substringOf(Context& context, Characters characters, Arguments bounds) {
    const Range positions = slicePositions(bounds, characters.count(context));
    if (positions.isEmpty) return "";
    if (positions.step().integer() == 1) {
        const auto start = static_cast<std::size_t>(positions.first.integer());
        const std::size_t count = positions.lastIndex + 1;
        const std::string_view rest = characters.from(context, start);
        return rest.substr(0, rest.size() -
                                  characters.from(context, start + count, rest, count).size());
    }
    if (!characters.isIndexed()) characters.buildIndex(context);
    std::string taken;
    for (std::uint64_t i = 0; i <= positions.lastIndex; ++i) {
        context.budget.spend(1);
        taken += firstCharacter(
            characters.from(context, static_cast<std::size_t>(positions.at(i).integer())));
    }
    return context.arena.copy(taken);
}

/// Steps through a container with the cursor kept in a generator's position.
bool nextChild(Context& context, const Value& container, std::uint64_t& position, Value& child,
               Value* key = nullptr) {
    auto cursor = position == 0 ? childrenOf(container) : std::bit_cast<Cursor>(position);
    if (cursor.atEnd()) return false;
    child = takeChild(context, container, cursor, key);
    position = std::bit_cast<std::uint64_t>(cursor);
    return true;
}

bool nextKey(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Value object = navigable(context, arguments[0]);
    Value member;
    return object.is(Kind::Object) && nextChild(context, object, position, member, &out);
}

/// The position holds the cursor's, and the number of the child.
bool nextEntry(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Value& container = arguments[0];
    if (!container.isContainer()) return false;
    const std::uint64_t index = position >> 32;
    Cursor cursor = childrenOf(container);
    if (index > 0) cursor.position = static_cast<NodeId>(position);
    if (cursor.atEnd()) return false;
    Value key = Value::ofCount(index);
    const Value child = takeChild(context, container, cursor, &key);
    position = ((index + 1) << 32) | cursor.position;
    out = makeObject(context,
                     std::array{Value::ofString("key"), key, Value::ofString("value"), child});
    return true;
}

Value asNavigable(Context& context, Arguments arguments) {
    return navigable(context, arguments[0]);
}

ExpressionId lowerEntries(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    return builder.call({site.name(), nullptr, Cost::Cheap, nextEntry},
                        {builder.call({"as GeoJSON", asNavigable}, site.arguments())});
}

/// Gives a geometry as the array of what it unpacks to, so that unpacking is linear.
Value listGeometry(Context& context, Arguments arguments) {
    if (!arguments[0].is(Kind::Geometry)) return arguments[0];
    const Geometry& geometry = arguments[0].geometry();
    if (geometry.type == GeometryType::Point) {
        return makeArray(context, std::array{Value::ofFloat(geometry.positions[0].x),
                                             Value::ofFloat(geometry.positions[0].y)});
    }
    context.budget.spend(geometry.pointCount * 4);
    const std::span<Value> points = context.arena.allocateArray<Value>(geometry.pointCount);
    Value* next = points.data();
    forEachPath(geometry, [&](std::span<const Position> path) {
        for (const Position& at : path) {
            *next++ = Value::ofGeometry(*context.arena.make(
                makeSimple(context, GeometryType::Point, {&at, 1}).declaredIn(geometry.system)));
        }
    });
    return Value::ofArray(points);
}

bool nextUnpacked(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Value& packed = arguments[0];
    if (packed.is(Kind::Array)) return nextChild(context, packed, position, out);
    if (!packed.is(Kind::Range)) {
        out = packed;
        return position++ == 0;
    }
    if (packed.range().isEmpty || position > packed.range().lastIndex) return false;
    out = packed.range().at(position++);
    return true;
}

ExpressionId lowerUnpack(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    return builder.call({"...", nullptr, Cost::Cheap, nextUnpacked},
                        {builder.call({"list geometry", listGeometry}, site.arguments())});
}

Value hasSubscript(Context& context, Arguments arguments) {
    Value found;
    return Value::ofBool(!arguments[0].is(Kind::String) &&
                         findBySubscript(context, arguments[0], arguments[1], found));
}

ExpressionId lowerHas(CallSite& site) {
    return site.builder().call(site.primitive(hasSubscript), {site.current(), site.argument(0)});
}

Value checkedDepth(Context&, Arguments arguments) {
    return Value::ofInt(intFor("descend()", arguments[0]));
}

ExpressionId lowerDescend(CallSite& site) {
    ExpressionBuilder& builder = site.builder();
    const auto depth = [&](ExpressionId value) {
        return builder.call({"depth", checkedDepth}, {value});
    };
    return builder.withEach(depth(site.argument(0)), [&](ExpressionId least) {
        return builder.withEach(
            depth(site.argumentOr(1, Value::ofInt(INT64_MAX))), [&](ExpressionId greatest) {
                return builder.make(Form::Descend, {site.current(), least, greatest});
            });
    });
}

} // namespace

Value prepareForPositions(Context& context, Arguments arguments) {
    constexpr std::size_t shortestIndexedString = 128;
    const Value& subject = arguments[0].items()[0];
    if (!subject.is(Kind::String) || subject.text().size() < shortestIndexedString) return subject;
    Characters* characters = context.arena.make(Characters(subject.text()));
    characters->buildIndex(context);
    return Value::ofPrepared(characters);
}

Value subscriptOf(Context& context, Arguments arguments) {
    Value found;
    findBySubscript(context, arguments[0], arguments[1], found);
    return found;
}

bool sliceOf(Context& context, Arguments arguments, std::uint64_t& position, Value& out) {
    const Arguments bounds = arguments.subspan(1);
    if (!std::ranges::all_of(bounds,
                             [](const Value& bound) { return bound.isNull() || bound.whole(); })) {
        return false;
    }
    const Value subject = navigable(context, arguments[0]);
    if (hasCharacters(subject) && position++ == 0) {
        out = Value::ofString(substringOf(context, charactersOf(subject), bounds));
        return true;
    }
    if (!subject.isContainer()) return false;
    const Range positions = slicePositions(bounds, childCount(context, subject));
    if (positions.isEmpty || position > positions.lastIndex) return false;
    return findChild(context, subject, static_cast<std::size_t>(positions.at(position++).integer()),
                     out);
}

Value objectOf(Context& context, Arguments entries) { return makeObject(context, entries); }

Value memberOrName(Context& context, Arguments arguments) {
    Value found = arguments[1];
    context.budget.spendOnBytes(found.text().size());
    findMember(context, arguments[0], Key(arguments[1].text()), found);
    return found;
}

std::span<const Builtin> accessBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"...", Postfix, takes(1), lowerUnpack, "a...",
         "The members of a range or an array, a point's x and y, or another geometry's points.",
         "range(1, 3)..."},
        {"keys",
         Function,
         takes(1),
         generator<nextKey>,
         "keys(object)",
         "The keys of an object, in document order.",
         "keys({b: 1, a: 2})",
         {.yieldsSeveral = true}},
        {"entries",
         Function,
         takes(1),
         lowerEntries,
         "entries(x)",
         "An object {key, value} for each member or element, null ones included.",
         "entries({a: 1, b: null})",
         {.yieldsSeveral = true}},
        {"has",
         Function,
         takes(1),
         lowerHas,
         "has(key)",
         "Whether the current node has that member or position, even a null one.",
         "{a: null}.has('a')",
         {.meaning = Meaning::Has}},
        {"descend",
         Function,
         takes(1, 2),
         lowerDescend,
         "descend(min[, max])",
         "Like **, but only at those depths; the current node is at 0.",
         "{a: {b: 1}}.descend(2)",
         {.yieldsSeveral = true}},
    });
    return table;
}

} // namespace simfil
