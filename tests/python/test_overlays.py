"""Overlays beside Shapely."""
import json
import random
from functools import reduce

import pytest
from shapely import wkt
from shapely.geometry import shape
from shapely.ops import unary_union

from shapes import random_wkt
from support import one


def united(parts):
    # GEOS 3.11 crashes on an empty point.
    return unary_union([it for it in parts if not it.is_empty])


def assert_same(answer, expected):
    assert (answer is None) == expected.is_empty
    if answer:
        found = shape(json.loads(answer))
        assert found.area == pytest.approx(expected.area)
        assert found.buffer(1e-6).covers(expected) and expected.buffer(1e-6).covers(found)


def test_overlays_agree_with_shapely(db):
    rng = random.Random(15)
    compared = 0
    for _ in range(400):
        texts = [random_wkt(rng, 4, (0, 0)) for _ in range(2)]
        a, b = map(wkt.loads, texts)
        if not all(it.is_valid and it.geom_type != 'GeometryCollection' for it in (a, b)):
            continue
        compared += 1
        for query, expected in [('intersection($1, $2)', a & b), ('difference($1, $2)', a - b),
                                ('union(arr($1, $2))', a | b), ('convex_hull($1)', a.convex_hull)]:
            assert_same(one(db, "SELECT simfil_value('{}', ?, ?, ?)", query, *texts), expected)
        assert_same(one(db, 'SELECT simfil_union(column1) FROM (VALUES (?), (NULL), (?))', *texts),
                    unary_union([a, b]))
    assert compared > 100


def test_collections_of_mixed_dimensions(db):
    mixed = ('GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (0 3, 9 3), '
             'POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0)))')
    parts, box = wkt.loads(mixed).geoms, wkt.loads('POLYGON ((1 1, 5 1, 5 5, 1 5, 1 1))')
    for query, expected in [('intersection($1, $2)', united(it & box for it in parts)),
                            ('difference($1, $2)', united(it - box for it in parts)),
                            ('difference($2, $1)', reduce(lambda a, b: a - b, parts, box))]:
        assert_same(one(db, "SELECT simfil_value('{}', ?, ?, ?)", query, mixed, box.wkt), expected)


def test_the_union_of_nothing_is_null(db):
    assert one(db, 'SELECT simfil_union(NULL)') is None
    assert one(db, "SELECT simfil_union('POINT (1 1)') WHERE 0") is None
    assert one(db, "SELECT simfil_value('{}', 'union(missing)')") is None
