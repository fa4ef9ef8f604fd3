#pragma once

#include "eval/geometry/box_index.hpp"
#include "eval/geometry/geos.hpp"
#include "eval/geometry/path_tree.hpp"

namespace simfil {

/// Repairs the geometry, and gives one for each dimension that it has: GEOS 3.11 cannot overlay a
/// collection of mixed dimensions.
std::vector<GeosGeometry> operandsOf(Resources& resources, const Geometry& geometry);

/// The operands of a large geometry, indexed so that an overlay reads only what is near it.
class IndexedOperands {
public:
    IndexedOperands(Resources& resources, const Geometry& geometry);

    /// They are the same as those of `operandsOf` inside the box. Earlier calls change nothing.
    std::vector<GeosGeometry> near(Resources& resources, const Envelope& box);

private:
    /// The points, the lines or the rings of one operand. Holes follow their shell.
    struct Operand {
        int dimension = 0;
        std::vector<PathTree> paths;
        std::vector<bool> isHole;
        BoxIndex index;

        void add(std::vector<Position> positions, bool asHole);
        GeosGeometry near(Resources& resources, const Envelope& box);
    };

    std::vector<Operand> operands_;
};

} // namespace simfil
