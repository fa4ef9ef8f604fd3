#include "eval/plan/condition.hpp"

namespace simfil {

namespace {

/// A part is merged only with one of the last so many, which keeps long chains linear.
constexpr std::ptrdiff_t mergeReach = 16;

void addPart(Condition& whole, Condition part) {
    const auto isAlike = [&](const Condition& other) {
        return part.kind == other.kind &&
               (part.kind == Condition::Kind::Node
                    ? part.path == other.path
                    : part.kind == Condition::Kind::Geometry && whole.kind == Condition::Kind::Any);
    };
    const auto alike =
        std::find_if(whole.parts.end() - std::min(std::ssize(whole.parts), mergeReach),
                     whole.parts.end(), isAlike);
    if (alike == whole.parts.end()) {
        whole.parts.push_back(std::move(part));
    } else if (whole.kind == Condition::Kind::All) {
        alike->test.narrow(part.test);
    } else {
        alike->test.add(part.test);
        alike->boxes.insert(alike->boxes.end(), part.boxes.begin(), part.boxes.end());
    }
}

Condition combined(Condition::Kind kind, std::vector<Condition> parts) {
    Condition whole{kind};
    for (Condition& part : parts) {
        if (part.kind == kind) {
            for (Condition& inner : part.parts) addPart(whole, std::move(inner));
        } else if (part.isAlways() || part.isNever()) {
            return std::move(part);
        } else {
            addPart(whole, std::move(part));
        }
    }
    const auto isImpossible = [](const Condition& part) {
        return part.kind == Condition::Kind::Node && part.test.isEmpty();
    };
    if (std::ranges::any_of(whole.parts, isImpossible)) return Condition::never();
    if (whole.parts.size() == 1) return std::move(whole.parts[0]);
    return whole;
}

/// A Feature's geometry is an object or null.
bool isImpossibleInFeature(const Condition& node) {
    if (node.path.empty() || node.path[0] != PathStep{PathStep::Kind::Member, "geometry"})
        return false;
    return node.path.size() == 1 ? (node.test.kinds & (ValueTest::Null | ValueTest::Object)) == 0
                                 : node.path[1].kind == PathStep::Kind::Element;
}

double areaOf(const std::vector<Envelope>& boxes) {
    double area = 0;
    for (const Envelope& box : boxes) area += (box.maxX - box.minX) * (box.maxY - box.minY);
    return area;
}

} // namespace

Condition Condition::ofNode(PathPattern path, ValueTest test) {
    return test.isEmpty() ? never() : Condition{Kind::Node, {}, std::move(path), std::move(test)};
}

Condition Condition::ofBoxes(std::vector<Envelope> boxes) {
    return boxes.empty() ? never() : Condition{Kind::Geometry, {}, {}, {}, std::move(boxes)};
}

Condition Condition::allOf(std::vector<Condition> parts) {
    return combined(Kind::All, std::move(parts));
}
Condition Condition::anyOf(std::vector<Condition> parts) {
    return combined(Kind::Any, std::move(parts));
}

std::size_t Condition::size() const {
    std::size_t total = 1 + path.size() + test.numbers.size() + boxes.size();
    for (const PathStep& step : path) total += step.name.size() / 64;
    for (const TextInterval& text : test.strings)
        total +=
            1 + (((text.low ? text.low->size() : 0) + (text.high ? text.high->size() : 0)) / 128);
    for (const Condition& part : parts) total += part.size();
    return total;
}

std::optional<std::vector<Envelope>> searchBoxesOf(const Condition& condition) {
    std::optional<std::vector<Envelope>> boxes;
    switch (condition.kind) {
    case Condition::Kind::Geometry: return condition.boxes;
    case Condition::Kind::InSystem: break;
    case Condition::Kind::Node:
        if (isImpossibleInFeature(condition)) boxes.emplace();
        break;
    case Condition::Kind::All:
        for (const Condition& part : condition.parts) {
            auto own = searchBoxesOf(part);
            if (own && (!boxes || areaOf(*own) < areaOf(*boxes))) boxes = std::move(own);
        }
        break;
    case Condition::Kind::Any:
        boxes.emplace();
        for (const Condition& part : condition.parts) {
            const auto own = searchBoxesOf(part);
            if (!own) return std::nullopt;
            boxes->insert(boxes->end(), own->begin(), own->end());
        }
    }
    return boxes;
}

} // namespace simfil
