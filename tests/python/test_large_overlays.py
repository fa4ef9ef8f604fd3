"""An overlay reads only the near part of a large geometry, and its answer shows no sign of that."""
import json
import math
import random

import pytest
from shapely.geometry import (GeometryCollection, LineString, MultiPoint, Point, Polygon, box,
                              mapping, shape)
from shapely.ops import unary_union

from support import column, one


def star(rng, count, roughness):
    return Polygon([((radius := 10 - roughness * rng.random()) * math.cos(math.tau * i / count),
                     radius * math.sin(math.tau * i / count)) for i in range(count)])


def spiral(_):
    return LineString([(i / 40 * math.cos(i / 9), i / 40 * math.sin(i / 9))
                       for i in range(400)]).buffer(0.4, 2)


def cells(rng):
    """It has holes, islands in holes, and rings that touch."""
    return unary_union([box(x, y, x + 1, y + 1) for x in range(-10, 10) for y in range(-10, 10)
                        if rng.random() < 0.6])


def scatter(rng):
    return MultiPoint([(rng.randint(-10, 10), rng.randint(-10, 10)) for _ in range(300)])


LARGE = {
    'coast': lambda rng: star(rng, 1500, 0.5),
    'spikes': lambda rng: star(rng, 400, 8),
    'ring': lambda rng: star(rng, 600, 1) - Point(0, 0).buffer(8.8, 100),
    'spiral': spiral,
    'cells': cells,
    'lines': lambda rng: cells(rng).boundary,
    'line': lambda rng: LineString(star(rng, 900, 2).exterior),
    'points': scatter,
    'mixed': lambda rng: GeometryCollection(
        [star(rng, 300, 1), LineString([(11, y / 20) for y in range(-200, 200)]), Point(-11, 0)]),
}


def small_shape(rng):
    """Half of them lie on whole numbers, where they share edges and corners with the cells."""
    draw = rng.choice([rng.randint, rng.uniform])
    x, y, width, height = draw(-12, 10), draw(-12, 10), draw(1, 3), draw(1, 3)
    return rng.choice([box(x, y, x + width, y + height), Point(x, y), Point(x, y).buffer(width, 3),
                       LineString([(x, y), (x + width, y), (x, y + height)])])


@pytest.mark.parametrize('kind', LARGE)
@pytest.mark.parametrize('call', ['intersection({0}, {1})', 'intersection({1}, {0})',
                                  'difference({0}, {1})'])
def test_one_answer_whether_fixed_or_not_and_it_is_that_of_shapely(db, kind, call):
    """Shapely hands GEOS the whole operands. Only the order of rings and members is left free."""
    rng = random.Random(kind + call)
    large, rows = LARGE[kind](rng), [small_shape(rng) for _ in range(80)]
    text = json.dumps(mapping(large))
    db.execute('CREATE TABLE t(doc)')
    db.executemany('INSERT INTO t VALUES (?)', [[json.dumps(mapping(it))] for it in rows])
    fixed = column(db, 'SELECT simfil_value(doc, ?, ?) FROM t', call.format('_', '$1'), text)
    assert fixed == column(
        db, "SELECT simfil_value(json_object('a', json(doc), 'b', json(?)), ?) FROM t",
        text, call.format('a', 'b'))
    parts = large.geoms if kind == 'mixed' else [large]
    for row, answer in zip(rows, fixed):
        wanted = row
        if call.startswith('difference'):
            for part in parts:
                wanted -= part
        else:
            shared = [it for part in parts if not (it := row & part).is_empty]
            wanted = shared[0] if len(shared) == 1 else unary_union(shared)
        assert (answer is None) == wanted.is_empty
        if answer:
            assert shape(json.loads(answer)).normalize().wkb == wanted.normalize().wkb


def test_a_border_that_is_shared_leaves_no_sliver(db):
    country = star(random.Random(4), 2000, 0.01)
    border = list(country.exterior.coords)[100:130]
    inside, whole = (json.dumps(mapping(it)) for it in (Polygon([*border, (7, 3)]), country))
    assert one(db, "SELECT simfil_value(?, 'difference(_, $1)', ?)", inside, whole) is None


@pytest.mark.parametrize('overlay', ['intersection', 'difference'])
def test_steps_grow_with_the_near_part_only(db, overlay):
    country = star(random.Random(5), 20_000, 0.001)
    rows = [mapping(Point(at).buffer(0.01, 1)) for at in country.exterior.coords[:-1:40]]
    db.execute("SELECT simfil_limit('steps', 1)")
    assert one(db, 'SELECT simfil_value(?, ?)', json.dumps({'b': mapping(country), 'f': rows}),
               f'count(f.*{{area({overlay}(_, $.b)) > 0}})') == 500
