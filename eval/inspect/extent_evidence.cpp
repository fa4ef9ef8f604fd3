// A geometry far outside the data's extent, most often because x and y were swapped.
#include "eval/builtins/registry.hpp"
#include "eval/geometry/geodesic.hpp"
#include "eval/inspect/diagnosis.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/projection/transform.hpp"
#include "parser/parser.hpp"

namespace simfil {
namespace {

std::string describeExtent(const Envelope& box) {
    return fmt::format("x {:.7g} to {:.7g}, y {:.7g} to {:.7g}", box.minX, box.maxX, box.minY,
                       box.maxY);
}

Envelope transposed(const Envelope& box) { return {box.minY, box.minX, box.maxY, box.maxX}; }

/// Notices a fixed geometry that lies far outside the data's extent.
class ExtentEvidence final : public Evidence {
public:
    ExtentEvidence(std::string_view query, const Probe& probe) : query_(query), probe_(probe) {}

    void see(Context& context, Arguments values) override {
        if (!values[0].is(Kind::Geometry) && !values[1].is(Kind::Geometry)) return;
        const Geometry* left = readShape(context, values[0]);
        const Geometry* right = readShape(context, values[1]);
        if (left == nullptr || right == nullptr) return;
        isLeftFixed_ = left->isFixed && !right->isFixed;
        const Operands given =
            asTheyMeet(context, {isLeftFixed_ ? *right : *left, isLeftFixed_ ? *left : *right});
        const Operands aligned = areDifferent(given.first.system, given.second.system)
                                     ? inDegrees(context, given)
                                     : given;
        const Geometry& fixed = aligned.second;
        const Envelope& row = aligned.first.envelope;
        if (fixed.system.isNone()) assumedSystem_ = aligned.first.system;
        fixed_.include(fixed.envelope);
        data_.include(row);
        swappedMeetsData_ = swappedMeetsData_ || transposed(fixed.envelope).intersects(row);
        meetsData_ = meetsData_ || fixed.envelope.intersects(row);
    }

    [[nodiscard]] std::optional<Finding> finding() const override {
        if (data_.isEmpty() || meetsData_) return std::nullopt;
        const bool isMisreadAsDegrees = couldBeDegrees(data_) && !couldBeDegrees(fixed_);
        const double margin = std::max(data_.maxX - data_.minX, data_.maxY - data_.minY) / 10;
        const bool isNear = fixed_.intersects(
            {data_.minX - margin, data_.minY - margin, data_.maxX + margin, data_.maxY + margin});
        if (isNear && !isMisreadAsDegrees && (fixed_.intersects(data_) || !swappedMeetsData_)) {
            return std::nullopt;
        }

        const syntax::Span span = isLeftFixed_ ? probe_.left : probe_.right;
        Finding finding{fmt::format("the geometry {} ({}) lies far outside the data's extent ({})",
                                    excerpt(span.of(query_)), describeExtent(fixed_),
                                    describeExtent(data_)),
                        span,
                        {}};
        if (swappedMeetsData_) {
            finding.message += "; with x and y swapped it meets the data: longitude comes first";
            finding.fix = withAxesSwapped(span);
        } else if (couldBeDegrees(fixed_) && assumedSystem_.isProjected()) {
            finding.message += fmt::format("; it looks like degrees, but counts as being in the "
                                           "data's {}: wrap it in lonlat()",
                                           assumedSystem_.name());
            finding.fix = withReplaced(query_, span, fmt::format("lonlat({})", span.of(query_)));
        } else if (couldBeDegrees(data_) != couldBeDegrees(fixed_)) {
            finding.message +=
                "; only one of the two can be in degrees, and the data's own units apply";
        }
        return finding;
    }

private:
    /// This works only for a geometry that is written out as pairs of numbers.
    [[nodiscard]] std::optional<std::string> withAxesSwapped(syntax::Span span) const {
        const std::string_view text = span.of(query_);
        const syntax::Tree tree = syntax::parse(text);
        const syntax::Node& call = tree[tree.root()];
        const bool takesPairs = traitsOfCall(call).meaning == Meaning::FromCoordinates;
        const auto isCall = [&](syntax::NodeId id) {
            return tree[id].kind == syntax::NodeKind::Call;
        };
        if (!takesPairs || call.children.size() % 2 != 0 ||
            std::ranges::any_of(call.children, isCall)) {
            return std::nullopt;
        }
        std::string swapped = call.text;
        for (std::size_t i = 0; i < call.children.size(); ++i) {
            swapped.append(i == 0 ? "(" : ", ").append(tree[call.children[i ^ 1U]].span.of(text));
        }
        return withReplaced(query_, span, swapped + ")");
    }

    std::string_view query_;
    const Probe& probe_;
    Envelope fixed_;
    Envelope data_;
    /// This is the data's system, where the fixed geometry has none.
    System assumedSystem_;
    bool isLeftFixed_ = false;
    bool meetsData_ = false;
    bool swappedMeetsData_ = false;
};

} // namespace

std::unique_ptr<Evidence> makeExtentEvidence(std::string_view query, const Probe& probe) {
    return std::make_unique<ExtentEvidence>(query, probe);
}

} // namespace simfil
