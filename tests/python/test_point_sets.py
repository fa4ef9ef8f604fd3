"""Collections and lines that cross themselves, against a model that samples a fine grid."""
import itertools
import random
from fractions import Fraction

import pytest

from support import one

SIZE = 4
# Shapes have whole coordinates and edges at multiples of 45 degrees, so these samples meet every
# vertex, edge and face between them. Each has the dimension of what it stands for.
SAMPLES = [(Fraction(x, 4), Fraction(y, 4)) for x in range(-1, 4 * SIZE + 2)
           for y in range(-1, 4 * SIZE + 2)]
AROUND = [(Fraction(x, 16), Fraction(y, 16)) for x in (-1, 1) for y in (-1, 1)]


def random_member(rng):
    x, y = rng.randrange(SIZE), rng.randrange(SIZE)
    kind = rng.choice(['point', 'line', 'line', 'box'])
    if kind == 'point':
        return kind, [(x, y)]
    if kind == 'box':
        return kind, [(x, y), (rng.randint(x + 1, SIZE), rng.randint(y + 1, SIZE))]
    path = [(x, y)]
    while len(path) < 2 or rng.random() < .5:
        x, y = rng.randint(0, SIZE), rng.randint(0, SIZE)
        dx, dy = abs(x - path[-1][0]), abs(y - path[-1][1])
        if dx + dy > 0 and (dx == dy or dx * dy == 0):
            path.append((x, y))
    return kind, path


def as_wkt(members):
    def text(kind, path):
        if kind == 'box':
            (x1, y1), (x2, y2) = path
            return f'POLYGON (({x1} {y1}, {x2} {y1}, {x2} {y2}, {x1} {y2}, {x1} {y1}))'
        name = 'POINT' if kind == 'point' else 'LINESTRING'
        return f"{name} ({', '.join(f'{x} {y}' for x, y in path)})"
    return f"GEOMETRYCOLLECTION ({', '.join(text(*member) for member in members)})"


class Model:
    def __init__(self, members):
        paths = {kind: [path for k, path in members if k == kind]
                 for kind in ('point', 'line', 'box')}
        self.dimension = 2 if paths['box'] else 1 if paths['line'] else 0
        ends = [end for path in paths['line'] for end in (path[0], path[-1])]
        self.all, self.interior = set(), set()

        def in_area(x, y):
            return any(x1 <= x <= x2 and y1 <= y <= y2 for (x1, y1), (x2, y2) in paths['box'])

        def on_line(x, y):
            return any((x2 - x1) * (y - y1) == (y2 - y1) * (x - x1)
                       and min(x1, x2) <= x <= max(x1, x2) and min(y1, y2) <= y <= max(y1, y2)
                       for path in paths['line'] for (x1, y1), (x2, y2) in itertools.pairwise(path))

        for x, y in [(float(x), float(y)) for x, y in SAMPLES]:
            if in_area(x, y):
                is_inner = all(in_area(x + dx, y + dy) for dx, dy in AROUND)
            elif on_line(x, y):
                is_inner = ends.count((x, y)) % 2 == 0
            elif [(x, y)] in paths['point']:
                is_inner = True
            else:
                continue
            self.all.add((x, y))
            if is_inner:
                self.interior.add((x, y))


def relations(a, b):
    shared = a.interior & b.interior
    # Lines meet at whole or half coordinates, so any other sample lies on a stretch.
    shares_stretch = any(x % .5 or y % .5 for x, y in shared)
    low, high = sorted((a, b), key=lambda model: model.dimension)
    alike = a.dimension == b.dimension
    return {
        'intersects': bool(a.all & b.all),
        'within': a.all <= b.all,
        'touches': bool(a.all & b.all) and not shared,
        'crosses': bool(shared) and (a.dimension == 1 and not shares_stretch if alike
                                     else not low.all <= high.all),
        'overlaps': alike and bool(shared) and (a.dimension != 1 or shares_stretch)
        and not a.all <= b.all and not b.all <= a.all,
    }


def test_tests_answer_as_the_point_set_would(db):
    rng = random.Random(4)
    shapes = [[random_member(rng) for _ in range(rng.randint(1, 4))] for _ in range(70)]
    models = [(as_wkt(shape), Model(shape)) for shape in shapes]
    for (a, a_model), (b, b_model) in itertools.product(models, repeat=2):
        for name, wanted in relations(a_model, b_model).items():
            got = one(db, 'SELECT simfil_match(json_quote(?), ?, ?)', a, f'_ {name} $1', b)
            assert got == wanted, (a, name, b)


@pytest.mark.parametrize('seed', range(3))
def test_each_member_and_each_edge_is_within_its_collection(db, seed):
    rng = random.Random(seed)
    for _ in range(40):
        paths = [[f'{rng.random()} {rng.random()}' for _ in range(3)] for _ in range(5)]
        members = [f"POLYGON (({', '.join(path + path[:1])}))" for path in paths[:3]]
        members.append(f"LINESTRING ({', '.join(paths[3] + paths[4])})")
        edges = [f'LINESTRING ({a}, {b})' for path in paths for a, b in itertools.pairwise(path)]
        whole = f"GEOMETRYCOLLECTION ({', '.join(members)})"
        for part in [*members, *edges, whole]:
            assert one(db, "SELECT simfil_match(json_quote(?), '_ within $1', ?)", part, whole)
