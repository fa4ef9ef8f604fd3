#include "eval/plan/search_area.hpp"

#include "eval/compiler/compiler.hpp"
#include "eval/geometry/geodesic.hpp"
#include "eval/operations/containers.hpp"

namespace simfil {
namespace {

/// Arguments: an array of geometries, how far around them to look, and whether that is in metres.
Value boxesAround(Context& context, Arguments arguments) {
    if (!arguments[1].isNumber() || std::isinf(arguments[1].real())) return {};
    const double reach = std::max(arguments[1].real(), 0.0);
    const bool isInMetres = arguments[2].isTrue();
    std::vector<Value> boxes;
    const auto add = [&](const Envelope& box) {
        boxes.push_back(Value::ofGeometry(*context.arena.make(makeBox(context, {&box, 1}))));
    };
    for (const Value& item : arguments[0].items()) {
        const Geometry& geometry = item.geometry();
        if (isInMetres && !couldBeDegrees(geometry.envelope)) return {};
        for (const Geometry& part :
             geometry.type == GeometryType::Box ? geometry.parts() : std::span(&geometry, 1)) {
            if (!isInMetres) {
                const auto [west, south, east, north] = part.envelope;
                add({west - reach, south - reach, east + reach, north + reach});
                continue;
            }
            const auto [west, south, east, north] = expandByMetres(part.envelope, reach);
            for (const double turn : {-720, -360, 0, 360, 720}) {
                add({west + turn, south, east + turn, north});
            }
        }
    }
    return makeArray(context, boxes);
}

class AreaFinder {
public:
    explicit AreaFinder(ExpressionBuilder& builder) : builder_(builder) {}

    std::optional<ExpressionId> find(ExpressionId query) {
        // Each expression here has a true value in every match.
        for (std::vector<ExpressionId> required{query}; !required.empty();) {
            const Expression test = builder_[required.back()];
            required.pop_back();
            if (test.form == Form::And || test.form == Form::Any || test.form == Form::Each ||
                test.form == Form::Present) {
                required.insert(required.end(), test.operands.rbegin(), test.operands.rend());
            } else if (test.form == Form::Filter || test.form == Form::Path ||
                       test.form == Form::Bind) {
                if (isOwnGeometry(test.operands[0])) {
                    aliases_.push_back({test.variable, isFeature(test.operands[0])});
                }
                required.push_back(test.operands[1]);
                if (test.form == Form::Filter) required.push_back(test.operands[0]);
            } else if (test.form == Form::If &&
                       builder_[test.operands[0]].means(Meaning::IsSpatial) &&
                       involvesOwnObject(test.operands[0])) {
                required.push_back(test.operands[1]);
            } else if (const auto area = areaOf(test)) {
                return area;
            }
        }
        return std::nullopt;
    }

private:
    /// A variable that holds the feature itself, or all or part of its geometry.
    struct Alias {
        Slot slot;
        bool isFeature;
    };

    /// `geometry contains x` is spatial, or false for a feature without geometry.
    [[nodiscard]] bool involvesOwnObject(ExpressionId test) const {
        return isOwnGeometry(builder_[test].operands[0]);
    }

    [[nodiscard]] const Alias* aliasOf(const Expression& expression) const {
        const auto found = std::ranges::find(aliases_, expression.variable, &Alias::slot);
        return expression.form == Form::Variable && found != aliases_.end() ? &*found : nullptr;
    }

    [[nodiscard]] bool isFeature(ExpressionId id) const {
        const Alias* alias = aliasOf(builder_[id]);
        return alias != nullptr && alias->isFeature;
    }

    [[nodiscard]] bool isOwnGeometry(ExpressionId id) const {
        while (builder_[id].means(Meaning::Shape) || builder_[id].means(Meaning::Parts)) {
            id = builder_[id].operands[0];
        }
        const Expression& source = builder_[id];
        if (source.form == Form::Member) {
            return source.constant.text() == "geometry" && isFeature(source.operands[0]);
        }
        return aliasOf(source) != nullptr;
    }

    /// Of a call on the feature's geometry and a fixed one, the fixed one.
    [[nodiscard]] std::optional<ExpressionId> fixedOperand(const Expression& call) const {
        for (const std::size_t own : {0U, 1U}) {
            if (isOwnGeometry(call.operands[own]) &&
                !builder_[call.operands[1 - own]].dependsOnDocument()) {
                return call.operands[1 - own];
            }
        }
        return std::nullopt;
    }

    std::optional<ExpressionId> areaOf(const Expression& test) {
        if (test.form != Form::Call) return std::nullopt;
        if (test.means(Meaning::Meets)) {
            const auto fixed = fixedOperand(test);
            return fixed ? std::optional(boxes(*fixed, builder_.integer(0), false)) : std::nullopt;
        }
        const bool isLess = test.means(Meaning::Less) || test.means(Meaning::LessOrEqual);
        if (!isOrder(test.primitive.meaning)) return std::nullopt;
        const Expression distance = builder_[test.operands[isLess ? 0 : 1]];
        const ExpressionId reach = test.operands[isLess ? 1 : 0];
        if (!distance.means(Meaning::Distance) && !distance.means(Meaning::DistanceInMetres))
            return std::nullopt;
        const auto fixed = fixedOperand(distance);
        if (!fixed || builder_[reach].dependsOnDocument() || !builder_[reach].isSingle) {
            return std::nullopt;
        }
        return boxes(*fixed, reach, distance.means(Meaning::DistanceInMetres));
    }

    ExpressionId boxes(ExpressionId geometries, ExpressionId reach, bool isInMetres) {
        const ExpressionId area = builder_.call(
            {"search area", boxesAround, Cost::Costly},
            {builder_.collect(geometries), reach, builder_.constant(Value::ofBool(isInMetres))});
        // A full scan raises the error, if any row gets as far as the test.
        return builder_.make(Form::Try, {area, builder_.constant({})});
    }

    ExpressionBuilder& builder_;
    std::vector<Alias> aliases_{{rootSlot, true}};
};

} // namespace

std::unique_ptr<const Program> compileSearchArea(Session& session, std::string_view query) {
    return compileDerived(session, query, {}, [](ExpressionBuilder& builder, ExpressionId root) {
        return AreaFinder(builder).find(root);
    });
}

} // namespace simfil
