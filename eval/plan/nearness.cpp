#include "eval/plan/nearness.hpp"

#include "eval/operations/shape_reader.hpp"

namespace simfil {
namespace {

Condition nearInSystem(Context& context, const FixedShapes& shapes, Reach reach, System system) {
    std::vector<Envelope> boxes;
    try {
        for (const Value& value : shapes.values) {
            const Geometry* geometry = readShape(context, value);
            if (geometry == nullptr) continue;
            const bool mayStay = shapes.isInVariable && reach.kind != Reach::Kind::InMetres &&
                                 geometry->system.differsFromWgs84() &&
                                 areDifferent(geometry->system, system.orElse(System::wgs84()));
            const auto own = mayStay ? std::nullopt : boxesNear(context, *geometry, reach, system);
            if (!own) return Condition::always();
            boxes.insert(boxes.end(), own->begin(), own->end());
        }
    } catch (const Error& error) {
        // A scan raises the error, if any row gets as far as the test.
        if (error.fault() == Fault::Interrupt) throw;
        return Condition::always();
    }
    return Condition::ofBoxes(std::move(boxes));
}

} // namespace

Condition nearAny(Context& context, const FixedShapes& shapes, Reach reach,
                  std::span<const System> systems) {
    std::vector<Condition> choices;
    // Geometries without a system carry no mark, so the first system's boxes apply to all.
    choices.push_back(nearInSystem(context, shapes, reach, systems[0]));
    for (const System system : systems.subspan(1)) {
        Condition own = nearInSystem(context, shapes, reach, system);
        if (own.kind != choices[0].kind || own.boxes != choices[0].boxes)
            choices.push_back(Condition::allOf({Condition::ofSystem(system), std::move(own)}));
    }
    return Condition::anyOf(std::move(choices));
}

} // namespace simfil
