"""Random geometries on a small grid, where they often touch, and what plain GEOS says of them."""
import ctypes
import ctypes.util

from shapely import wkt

RELATIONS = {
    'intersects': 'Intersects',
    'disjoint': 'Disjoint',
    'touches': 'Touches',
    'crosses': 'Crosses',
    'overlaps': 'Overlaps',
    'contains': 'Covers',
    'within': 'CoveredBy',
}


def random_wkt(rng, size=8, offset=(0, 0), depth=0):
    """Many of the polygons are invalid, and members overlap."""

    def path(count, closed=False):
        points = [
            f'{offset[0] + rng.randint(0, size)} {offset[1] + rng.randint(0, size)}'
            for _ in range(count)
        ]
        return f"({', '.join(points + points[:closed])})"

    def polygon():
        return f"({', '.join(path(rng.randint(3, 5), True) for _ in range(rng.choice([1, 1, 2])))})"

    def several(make):
        return f"({', '.join(make() for _ in range(rng.randint(1, 3)))})"

    makers = [
        lambda: f'POINT {path(1)}',
        lambda: f'LINESTRING {path(rng.randint(2, 4))}',
        lambda: f'POLYGON {polygon()}',
        lambda: f'POLYGON {polygon()}',
        lambda: f'MULTIPOINT {several(lambda: path(1))}',
        lambda: f'MULTILINESTRING {several(lambda: path(2))}',
        lambda: f'MULTIPOLYGON {several(polygon)}',
        lambda: f'GEOMETRYCOLLECTION {several(lambda: random_wkt(rng, size, offset, 1))}',
    ]
    return rng.choice(makers[:-1] if depth else makers)()


class PlainGeos:
    """Through the C API, since Shapely does not offer the structure method of making valid."""

    def __init__(self):
        self.library = ctypes.CDLL(ctypes.util.find_library('geos_c'))
        self.library.GEOS_init_r.restype = ctypes.c_void_p
        self.handle = ctypes.c_void_p(self.library.GEOS_init_r())
        self.method = self.pointer('MakeValidParams_create')
        self.call('MakeValidParams_setMethod', ctypes.c_int, self.method, 1)
        self.call('MakeValidParams_setKeepCollapsed', ctypes.c_int, self.method, 1)

    def call(self, name, result, *arguments):
        function = getattr(self.library, f'GEOS{name}_r')
        function.restype = result
        return function(self.handle, *arguments)

    def pointer(self, name, *arguments):
        return ctypes.c_void_p(self.call(name, ctypes.c_void_p, *arguments))

    def repaired(self, text):
        shape = wkt.loads(text)
        if shape.geom_type == 'GeometryCollection':
            simple = [part for member in shape.geoms for part in getattr(member, 'geoms', [member])]
            parts = [self.repaired(part.wkt) for part in simple]
            array = (ctypes.c_void_p * len(parts))(*parts)
            geometry = self.pointer('Geom_createCollection', 7, array, len(parts))
        else:
            geometry = self.pointer('GeomFromWKT', text.encode())
            if self.call('isValid', ctypes.c_byte, geometry) == 1:
                return geometry
            geometry = self.pointer('MakeValidWithParams', geometry, self.method)
        is_collection = self.call('GeomTypeId', ctypes.c_int, geometry) == 7
        return self.pointer('UnaryUnion', geometry) if is_collection else geometry

    def holds(self, a, relation, b):
        """None where GEOS gives up, or is known to err on whether interiors meet."""
        if relation in ('touches', 'crosses', 'overlaps') and (
                7 in (self.call('GeomTypeId', ctypes.c_int, it) for it in (a, b))
                or self.misses_a_vertex(a, b) or self.misses_a_vertex(b, a)):
            return None
        return {0: False, 1: True}.get(self.call(RELATIONS[relation], ctypes.c_byte, a, b))

    def misses_a_vertex(self, area, other):
        """GEOS 3.14 says that two touch although it finds a vertex of one just inside the other."""
        return (self.call('Geom_getDimensions', ctypes.c_int, area) == 2
                and self.call('Touches', ctypes.c_byte, area, other) == 1
                and self.call('RelatePattern', ctypes.c_byte, area,
                              self.pointer('Geom_extractUniquePoints', other), b'T********') == 1)

    def distance(self, a, b):
        if any(self.call('isEmpty', ctypes.c_byte, it) for it in (a, b)):
            return None
        distance = ctypes.c_double()
        assert self.call('Distance', ctypes.c_int, a, b, ctypes.byref(distance)) == 1
        return distance.value
