#include "eval/output/svg_map.hpp"

#include "eval/operations/text.hpp"
#include "eval/output/map_key.hpp"

namespace simfil {
namespace {

/// An area or line smaller than this many pixels would vanish, and is drawn as a speck.
constexpr double smallestVisibleShape = 1;

double toTenths(double pixels) { return std::round(pixels * 10) / 10; }

void appendPathData(std::string& svg, const MapShape& shape) {
    for (const auto& path : shape.paths) {
        MapPoint last{-1, -1};
        std::size_t written = 0;
        for (const MapPoint& exact : path) {
            const MapPoint at{toTenths(exact.x), toTenths(exact.y)};
            if (at.x == last.x && at.y == last.y) continue;
            appendShortest(svg += written == 0 ? "M" : written == 1 ? "L" : " ", at.x);
            appendShortest(svg += ',', at.y);
            last = at;
            ++written;
        }
        if (shape.kind == MapShape::Kind::Area) svg += 'Z';
    }
}

bool isTiny(const MapShape& shape) {
    const MapPoint start = shape.paths[0][0];
    return std::ranges::all_of(shape.paths[0], [&](const MapPoint& at) {
        return std::abs(at.x - start.x) < smallestVisibleShape &&
               std::abs(at.y - start.y) < smallestVisibleShape;
    });
}

std::string paintOf(MapShape::Kind kind, bool isSpeck, std::string_view colour) {
    if (colour.empty()) return "";
    if (isSpeck || kind == MapShape::Kind::Line) return fmt::format(R"( stroke="{}")", colour);
    const bool needsLightBorder = kind == MapShape::Kind::Area && isDarkColour(colour);
    return fmt::format(R"( fill="{}"{})", colour, needsLightBorder ? R"( stroke="#ffffff")" : "");
}

/// The shapes are the parts of one kind of one feature. Several share their label in a group.
void appendShapes(Budget& budget, std::string& svg, std::span<const MapShape> shapes, double radius,
                  const std::string& label, std::string_view colour) {
    // A speck is all stroke.
    const bool isSpeck =
        shapes[0].kind != MapShape::Kind::Point && std::ranges::all_of(shapes, isTiny);
    const std::string paint = paintOf(shapes[0].kind, isSpeck, colour);
    const std::string title = label.empty() ? "" : fmt::format("<title>{}</title>", label);
    const bool isGroup = shapes.size() > 1 && !title.empty();
    if (isGroup) svg += fmt::format("<g>{}\n", title);
    const bool isPoints = shapes[0].kind == MapShape::Kind::Point;

    // Each part is a path of its own, so that overlapping parts do not cancel out like holes.
    for (const MapShape& shape : shapes) {
        budget.spend(32 * shape.paths[0].size());
        if (isPoints) {
            svg += fmt::format(R"(<circle cx="{}" cy="{}" r="{}")", toTenths(shape.paths[0][0].x),
                               toTenths(shape.paths[0][0].y), radius);
        } else {
            appendPathData(svg += R"(<path d=")", shape);
            svg += isSpeck ? R"(h0" stroke-width="2.5")" : "\"";
        }
        svg += paint;
        svg += isGroup || title.empty()
                   ? "/>\n"
                   : fmt::format(">{}</{}>\n", title, isPoints ? "circle" : "path");
    }
    if (isGroup) svg += "</g>\n";
}

/// Counts the bytes that it takes as a shape and as text.
std::size_t footprintOf(const Geometry& geometry) {
    constexpr std::size_t bytesPerPath = sizeof(MapShape) + 128;
    std::size_t bytes = geometry.pointCount * 2 * sizeof(MapPoint);
    forEachPath(geometry, [&](std::span<const Position>) { bytes += bytesPerPath; });
    return bytes;
}

} // namespace

void SvgMap::add(Context& context, const Geometry& given, std::string_view label,
                 std::optional<MapValue> value) {
    const Geometry& geometry = common_.admit(context, given);
    if (const auto* text = value ? std::get_if<std::string>(&*value) : nullptr)
        footprint_ += 3 * text->size();
    std::string escapedLabel = escapeXml(label);
    // The label is kept, and written once for each kind of shape.
    footprint_ += (escapedLabel.size() * (geometry.type == GeometryType::Collection ? 4 : 2)) +
                  footprintOf(geometry);
    context.arena.checkRoomFor(footprint_);
    const auto addShape = [&](const Geometry& simple) {
        using enum MapShape::Kind;
        context.budget.spend(8);
        MapShape& shape = shapes_.emplace_back(MapShape{simple.hasArea                       ? Area
                                                        : simple.type == GeometryType::Point ? Point
                                                                                             : Line,
                                                        labels_.size(),
                                                        {}});
        forEachPath(simple, [&](std::span<const Position> positions) {
            auto& path = shape.paths.emplace_back(positions.size());
            std::ranges::transform(positions, path.begin(),
                                   [](const Position& at) { return MapPoint{at.x, at.y}; });
        });
    };
    const std::size_t before = shapes_.size();
    try {
        forEachSimplePart(
            geometry, [&](const Geometry& part) { forEachSimplePart(withoutBox(part), addShape); });
        if (value) values_.push_back(std::move(*value));
        labels_.push_back(std::move(escapedLabel));
    } catch (...) {
        // SQLite still asks for the picture after an error.
        shapes_.resize(before);
        throw;
    }
}

std::string SvgMap::render(Resources& resources) {
    resources.budget.lift();
    const MapFrame frame = layOutMap(shapes_, common_.system());
    const MapColours colours = coloursFor(values_);
    const MapKey key =
        values_.empty() ? MapKey() : drawMapKey(resources, colours, frame, common_.system());
    std::ranges::stable_sort(shapes_, {}, &MapShape::kind);
    const auto points =
        static_cast<double>(std::ranges::count(shapes_, MapShape::Kind::Point, &MapShape::kind));
    const double radius = toTenths(std::clamp(7 - (1.4 * std::log10(points + 1)), 1.0, 5.0));
    const std::array<std::string, 3> styles{
        fmt::format(R"(fill="#e4dcc3" fill-rule="evenodd" stroke="{}" stroke-width="0.5")",
                    values_.empty() ? "#7a7260" : "#222222"),
        R"(fill="none" stroke="#1f6fb2" stroke-width="2")",
        fmt::format(R"(fill="#d1402f" fill-opacity="0.75" stroke="#fff" stroke-width="{}")",
                    radius > 2 ? 0.6 : 0),
    };

    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" stroke-linejoin="round" stroke-linecap="round">)"
        "\n"
        R"(<rect width="{0}" height="{1}" fill="#f3f7fa"/>)"
        "\n",
        frame.size.x + key.size.x, std::max(frame.size.y, key.size.y));
    for (auto first = shapes_.begin(); first != shapes_.end();) {
        const auto end = std::find_if(first, shapes_.end(), [&](const MapShape& shape) {
            return shape.kind != first->kind || shape.feature != first->feature;
        });
        if (first == shapes_.begin() || std::prev(first)->kind != first->kind) {
            svg += fmt::format("<g {}>\n", styles[static_cast<std::size_t>(first->kind)]);
        }
        appendShapes(resources.budget, svg, {first, end}, radius, labels_[first->feature],
                     values_.empty() ? "" : colours.legend[colours.classes[first->feature]].colour);
        if (end == shapes_.end() || end->kind != first->kind) svg += "</g>\n";
        first = end;
    }
    return svg.append(key.svg).append("</svg>\n");
}

} // namespace simfil
