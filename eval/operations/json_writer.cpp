#include "eval/operations/json_writer.hpp"

#include "eval/geometry/geojson.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

/// Does the work of `appendJson`.
class JsonWriter {
public:
    JsonWriter(Context& context, std::string& out, NumberStyle style)
        : context_(context), out_(out), style_(style) {}

    /// The value leaves what holds it in its document.
    void writeAlone(const Value& value, std::size_t depth, const Destination& place) {
        if (value.is(Kind::Geometry)) return geometry(value.geometry(), place);
        if (value.is(Kind::Array) && (!value.isStored() || holdsHeirs(value, place)))
            return container(value, depth, &place);
        if (style_ == NumberStyle::Verbatim && value.isLocated()) {
            const auto [begin, end] = context_.document->text().bytesOf(value.node());
            out_ += context_.document->bytes().substr(begin, end - begin);
            account(out_.size() - (end - begin));
        } else if (const std::string_view digits = digitsOf(value); !digits.empty()) {
            out_ += digits;
            account(out_.size() - digits.size());
        } else if (value.is(Kind::Object) && !value.isStored()) {
            container(value, depth, &place);
        } else {
            write(value, depth);
        }
        if (value.is(Kind::Object) && keepsSystems())
            out_.insert(out_.size() - 1, place.membersFor(context_, value));
    }

private:
    [[nodiscard]] bool keepsSystems() const { return style_ != NumberStyle::Canonical; }

    [[nodiscard]] std::string_view digitsOf(const Value& value) const {
        const bool keepsDigits =
            style_ == NumberStyle::AllAsWritten && value.is(Kind::Float) && value.isLocated();
        return keepsDigits ? context_.document->numberText(value.node()) : "";
    }

    /// Tells whether the elements of a stored array are features or geometries that need members
    /// here.
    bool holdsHeirs(const Value& array, const Destination& place) {
        for (Cursor cursor = childrenOf(array); keepsSystems() && !cursor.atEnd();) {
            const Value element = takeChild(context_, array, cursor);
            if (element.isNull()) continue;
            if (!element.is(Kind::Object)) return false;
            if (!place.membersFor(context_, element).empty()) return true;
            if (speaksForSiblings(element)) return false;
        }
        return false;
    }

    /// One that names its own system does not, and neither does a feature without a geometry.
    bool speaksForSiblings(const Value& element) {
        const auto has = [&](const Key& key) { return !memberOf(context_, element, key).isNull(); };
        if (has(crsKey) || has(spatialReferenceKey)) return false;
        return has(Key("geometry")) || !(has(Key("attributes")) || has(Key("properties")));
    }

    void geometry(const Geometry& shape, const Destination& place) {
        const std::size_t before = out_.size();
        appendGeoJson(context_, out_, shape.declaredIn(place.systemFor(context_, shape)),
                      place.label(context_));
        account(before);
    }

    void write(const Value& value, std::size_t depth) {
        const std::size_t before = out_.size();
        switch (value.kind()) {
        case Kind::Array:
        case Kind::Object: return container(value, depth, nullptr);
        case Kind::Null: out_ += "null"; break;
        case Kind::Bool: out_ += value.isTrue() ? "true" : "false"; break;
        case Kind::Int: appendInt(out_, value.integer()); break;
        case Kind::Float:
            if (value.isLongInteger()) {
                out_ += value.text();
            } else {
                appendJsonFloat(out_, value.real());
            }
            break;
        default: appendQuoted(out_, textOf(context_, value));
        }
        account(before);
    }

    /// Without a place it is stored, and its children stay as they are.
    void container(const Value& value, std::size_t depth, const Destination* place) {
        checkNesting(depth);
        const bool isObject = value.is(Kind::Object);
        const Arena::Mark mark = context_.arena.mark();
        out_ += isObject ? '{' : '[';
        Cursor cursor = childrenOf(value);
        while (!cursor.atEnd()) {
            if (place == nullptr) {
                storedChild(value.document(), cursor, isObject, depth + 1);
            } else {
                childAlone(value, cursor, depth + 1, *place);
            }
            if (!cursor.atEnd()) out_ += ',';
            context_.arena.rewind(mark);
        }
        out_ += isObject ? '}' : ']';
        account(out_.size());
    }

    void childAlone(const Value& parent, Cursor& cursor, std::size_t depth,
                    const Destination& place) {
        Value name;
        const Value child = takeChild(context_, parent, cursor, &name);
        if (!parent.is(Kind::Object)) return writeAlone(child, depth, place);
        key(name.text());
        writeAlone(child, depth, child.isScalar() ? place : place.under(parent, name.text()));
    }

    void storedChild(Document& document, Cursor& cursor, bool isObject, std::size_t depth) {
        const Entry entry = document.take(cursor, isObject);
        if (isObject) key(document.readKey(context_, entry.start));
        const std::string_view digits =
            style_ != NumberStyle::Canonical ? document.numberText(entry.value) : "";
        if (!digits.empty()) {
            out_ += digits;
            return account(out_.size() - digits.size());
        }
        write(document.read(context_, entry.value), depth);
    }

    void key(std::string_view name) {
        context_.budget.spendOnBytes(name.size());
        appendQuoted(out_, name);
        out_ += ':';
    }

    void account(std::size_t sizeBefore) {
        context_.budget.spend(2 + ((out_.size() - sizeBefore) / 16));
        // Writing the document out again computes nothing.
        const std::size_t free =
            context_.document != nullptr ? context_.document->bytes().size() * 2 : 0;
        if (out_.size() > free) context_.arena.checkRoomFor(out_.size() - free);
    }

    Context& context_;
    std::string& out_;
    NumberStyle style_;
};

} // namespace

void appendJson(Context& context, std::string& out, const Value& value, NumberStyle style,
                const Destination& place) {
    JsonWriter(context, out, style).writeAlone(value, 0, place);
}

} // namespace simfil
