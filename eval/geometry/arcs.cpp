#include "eval/geometry/arcs.hpp"

#include <numbers>

namespace simfil {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;
/// Vertices stand at multiples of 3 degrees. Those include the four extremes of the circle,
/// so the line has the arc's envelope, which is what an R-tree holds for it.
constexpr double arcStep = fullTurn / 120;

/// The circle that an arc lies on.
struct Circle {
    double x;
    double y;
    double radius;
    /// This is 1 counter-clockwise, and -1 clockwise.
    double direction;
};

std::optional<Circle> circleThrough(const Position& start, const Position& middle,
                                    const Position& end) {
    const double bx = middle.x - start.x;
    const double by = middle.y - start.y;
    if (start.isAt(end)) {
        return Circle{start.x + (bx / 2), start.y + (by / 2), std::hypot(bx, by) / 2, 1};
    }
    const double cx = end.x - start.x;
    const double cy = end.y - start.y;
    const double cross = (bx * cy) - (by * cx);
    if (std::abs(cross) <= 1e-12 * std::hypot(bx, by) * std::hypot(cx, cy)) return std::nullopt;
    const double b2 = (bx * bx) + (by * by);
    const double c2 = (cx * cx) + (cy * cy);
    const double dx = ((cy * b2) - (by * c2)) / (2 * cross);
    const double dy = ((bx * c2) - (cx * b2)) / (2 * cross);
    return Circle{start.x + dx, start.y + dy, std::hypot(dx, dy), cross > 0 ? 1.0 : -1.0};
}

void followCircle(std::vector<Position>& line, const Circle& circle, const Position& to) {
    const Position from = line.back();
    const auto angleOf = [&](const Position& at) {
        return circle.direction * std::atan2(at.y - circle.y, at.x - circle.x);
    };
    const double first = angleOf(from);
    const double sweep = std::fmod(angleOf(to) - first + fullTurn, fullTurn);
    constexpr double margin = 1e-9;
    for (auto step = static_cast<int>(std::floor((first + margin) / arcStep)) + 1;
         step * arcStep < first + sweep - margin; ++step) {
        const double angle = step * arcStep;
        const double share = (angle - first) / sweep;
        line.push_back({circle.x + (circle.radius * std::cos(angle)),
                        circle.y + (circle.radius * circle.direction * std::sin(angle)),
                        std::lerp(from.z, to.z, share), std::lerp(from.m, to.m, share)});
    }
}

} // namespace

void appendArc(std::vector<Position>& line, const Position& middle, const Position& end) {
    const std::optional<Circle> circle = circleThrough(line.back(), middle, end);
    const bool isDrawable =
        circle && circle->radius > 0 &&
        std::isfinite(std::abs(circle->x) + std::abs(circle->y) + circle->radius);
    for (const Position& next : {middle, end}) {
        if (isDrawable) followCircle(line, *circle, next);
        line.push_back(next);
    }
}

} // namespace simfil
