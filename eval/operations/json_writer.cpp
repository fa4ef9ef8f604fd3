#include "eval/operations/json_writer.hpp"

#include "eval/documents/location.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

class JsonWriter {
public:
    JsonWriter(Context& context, std::string& out, NumberStyle style)
        : context_(context), out_(out), style_(style) {}

    /// Apart from what holds it in its document.
    void writeAlone(const Value& value, std::size_t depth) {
        if (style_ == NumberStyle::Verbatim && value.isLocated()) {
            const auto [begin, end] = context_.document->text().bytesOf(value.node());
            out_ += context_.document->bytes().substr(begin, end - begin);
            return account(out_.size() - (end - begin));
        }
        if (style_ == NumberStyle::AllAsWritten && value.is(Kind::Float) && value.isLocated()) {
            const std::string_view digits = context_.document->numberText(value.node());
            out_ += digits;
            if (!digits.empty()) return account(out_.size() - digits.size());
        }
        write(value, depth);
        if (style_ != NumberStyle::Canonical && value.is(Kind::Object) && value.isLocated())
            addSystemOfFeature(value);
    }

private:
    /// A geometry that is taken out of its Feature must not lose its system.
    void addSystemOfFeature(const Value& geometry) {
        if (context_.document == nullptr || !typeWithGeoJsonName(geoJsonTypeOf(context_, geometry)))
            return;
        const Value feature = parentOf(context_, geometry);
        const Value name = memberOf(context_, feature, crsKey);
        if (Value own; name.is(Kind::String) && System::named(name.text()).isProjected() &&
                       geoJsonTypeOf(context_, feature) == "Feature" &&
                       !findMember(context_, geometry, crsKey, own)) {
            out_.insert(out_.size() - 1, R"(,"crs":)" + inQuotes(name.text()));
        }
    }

    void write(const Value& value, std::size_t depth) {
        const std::size_t before = out_.size();
        switch (value.kind()) {
        case Kind::Array:
        case Kind::Object: return container(value, depth);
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
        case Kind::Geometry: appendGeoJson(context_, out_, value.geometry()); break;
        default: appendQuoted(out_, textOf(context_, value));
        }
        account(before);
    }

    void container(const Value& value, std::size_t depth) {
        checkNesting(depth);
        const bool isObject = value.is(Kind::Object);
        const Arena::Mark mark = context_.arena.mark();
        out_ += isObject ? '{' : '[';
        Cursor cursor = childrenOf(value);
        while (!cursor.atEnd()) {
            if (value.isStored()) {
                storedChild(value.document(), cursor, isObject, depth + 1);
            } else {
                computedChild(value, cursor, depth + 1);
            }
            if (!cursor.atEnd()) out_ += ',';
            context_.arena.rewind(mark);
        }
        out_ += isObject ? '}' : ']';
        account(out_.size());
    }

    void computedChild(const Value& parent, Cursor& cursor, std::size_t depth) {
        Value name;
        const Value child = takeChild(context_, parent, cursor, &name);
        if (parent.is(Kind::Object)) key(name.text());
        writeAlone(child, depth);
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

void appendJson(Context& context, std::string& out, const Value& value, NumberStyle style) {
    JsonWriter(context, out, style).writeAlone(value, 0);
}

} // namespace simfil
