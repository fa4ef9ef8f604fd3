"""Spatial answers beside plain GEOS, GeographicLib and SpatiaLite's blobs."""
import itertools
import json
import random
import sqlite3
import struct

import pytest
from geographiclib.geodesic import Geodesic
from shapely import wkb, wkt
from shapely.geometry import box

from shapes import RELATIONS, PlainGeos, random_wkt
from support import one, run_tool, values


def random_operand(rng):
    """As a query, and as WKT."""
    if rng.random() < 0.7:
        text = random_wkt(rng)
        return f"'{text}'", text
    x, y = rng.randint(-1, 5), rng.randint(-1, 5)
    corners = x, y, x + rng.randint(1, 7), y + rng.randint(1, 7)
    return f'bbox{corners}', box(*corners).wkt


def test_shortcuts_and_prepared_operands_agree_with_plain_geos(db):
    rng, geos = random.Random(1), PlainGeos()
    rows = [random_wkt(rng, rng.choice([2, 8]), (rng.randint(0, 4), 0)) for _ in range(120)]
    repaired = [geos.repaired(row) for row in rows]
    db.execute('CREATE TABLE t(g)')
    db.executemany('INSERT INTO t VALUES (json_quote(?))', [(row,) for row in rows])
    for _ in range(60):
        operand, text = random_operand(rng)
        fixed = geos.repaired(text)
        for name in RELATIONS:
            found = db.execute(
                'SELECT simfil_match(g, ?), simfil_match(g, ?) FROM t',
                (f'shape() {name} {operand}', f'{operand} {name} shape()'),
            )
            for row, geometry, got in zip(rows, repaired, found, strict=True):
                wanted = geos.holds(geometry, name, fixed), geos.holds(fixed, name, geometry)
                assert None in wanted or got == wanted, (row, name, text)
        found = db.execute('SELECT simfil_value(g, ?) FROM t', (f'distance(_, {operand})',))
        assert [got for got, in found] == pytest.approx(
            [geos.distance(geometry, fixed) for geometry in repaired], abs=1e-9
        ), text


def test_wkb_in_both_byte_orders_and_wkt_survive_a_round_trip(db):
    rng = random.Random(2)
    for _ in range(200):
        shape = wkt.loads(random_wkt(rng))
        for blob in (
            wkb.dumps(shape),
            wkb.dumps(shape, big_endian=True),
            wkb.dumps(shape, srid=4326),
        ):
            assert (
                wkt.loads(one(db, "SELECT simfil_value(?, 'shape() as string')", blob)).wkt
                == shape.wkt
            )


@pytest.mark.parametrize('order', '<>')
@pytest.mark.parametrize('code, doubles', enumerate([0, 4, 6, 6, 8]))
def test_every_geopackage_header_is_read_and_every_truncation_refused(db, order, code, doubles):
    header = b'GP\0' + struct.pack(
        f'{order}Bi{doubles}d', code << 1 | (order == '<'), 4326, *[99] * doubles
    )
    blob = header + struct.pack(f'{order}BII8d', order == '<', 3002, 2, *range(8))
    assert values(db, blob, 'shape() as string') == ['LINESTRING ZM (0 1 2 3, 4 5 6 7)']
    assert values(db, '1', 'geo($1) intersects point(2, 3)', blob) == [True]
    for end in range(6, len(blob)):
        with pytest.raises(sqlite3.Error, match='malformed geometry blob'):
            values(db, blob[:end], 'geo()')


@pytest.mark.parametrize(
    'text',
    [
        'POINT (1 2)',
        'POINT Z (1 2 3)',
        'POINT M (1 2 4)',
        'POINT ZM (1 2 3 4)',
        'LINESTRING M (0 0 7, 1 1.5 8, 2 0 9)',
        'LINESTRING ZM (0 0 1 7, 1 1.5 2 8, 2 0 3 9)',
        'MULTIPOLYGON Z (((0 0 1, 4 0 2, 4 4 3, 0 0 1)), ((5 5 0, 6 5 0, 6 6 0, 5 5 0)))',
        'GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1, 2 0))',
    ],
)
def test_blobs_that_spatialite_writes(db, text):
    made = f"GeomFromText('{text}', 4326)"
    forms = [
        made,
        f'CompressGeometry({made})',
        f'coalesce(TinyPointEncode({made}), {made})',
        f'AsGPB({made})',
    ]
    printed = run_tool(
        'sqlite3',
        '-cmd',
        '.load mod_spatialite',
        ':memory:',
        *(f'SELECT hex({form});' for form in forms),
    ).stdout.split()
    assert [values(db, bytes.fromhex(blob), 'shape() as string') for blob in printed] == [
        [text]
    ] * 4


def test_distance_in_metres_is_to_the_nearest_point_of_a_line(db):
    rng = random.Random(3)
    for _ in range(12):
        x, y, x1, y1 = (rng.uniform(-70, 70) for _ in range(4))
        x2, y2 = x1 + rng.uniform(-15, 15), y1 + rng.uniform(-15, 15)
        sampled = min(
            Geodesic.WGS84.Inverse(y, x, y1 + (y2 - y1) * n / 400, x1 + (x2 - x1) * n / 400)['s12']
            for n in range(401)
        )
        (got,) = values(db, '1', f'distance_m(point{x, y}, linestring{x1, y1, x2, y2})')
        assert sampled * (1 - 1e-4) < got < sampled + 1e-3


def test_area_in_square_metres_leaves_out_holes_whatever_the_winding(db):
    def area(ring):
        polygon = Geodesic.WGS84.Polygon()
        for x, y in ring:
            polygon.AddPoint(y, x)
        return abs(polygon.Compute()[2])

    text = 'POLYGON ((8 47, 8 48, 9 48, 9 47), (8.2 47.2, 8.2 47.4, 8.4 47.4))'
    wanted = area([(8, 47), (8, 48), (9, 48), (9, 47)]) - area(
        [(8.2, 47.2), (8.2, 47.4), (8.4, 47.4)]
    )
    assert values(db, '1', 'area_m2($1)', text) == pytest.approx([wanted])
    assert values(db, '1', 'area_m2(bbox(-180, arr(-90, 0), 180, 90))') == pytest.approx(
        [5.10065622e14, 2.55032811e14]
    )


def test_distance_in_metres_between_outlines_is_the_least_between_their_edges(db):
    rng = random.Random(5)
    for reach in [.01, .01, 1, 1, 30, 170]:
        starts = [(rng.uniform(-reach, reach), rng.uniform(0, 70)) for _ in range(2)]
        lines = [[(x + i / 90, y + rng.random() / 50) for i in range(30)] for x, y in starts]
        document = json.dumps([{'type': 'LineString', 'coordinates': line} for line in lines])
        edges = [json.dumps([{'type': 'LineString', 'coordinates': edge}
                             for edge in itertools.pairwise(line)]) for line in lines]
        assert values(db, document, 'distance_m(_[0], _[1])') == values(
            db, f'[{edges[0]}, {edges[1]}]', 'min(distance_m(_[0].*, _[1].*))')


def test_computed_shells_run_counter_clockwise_and_holes_clockwise(db):
    ring = "'POLYGON ((0 0, 0 9, 9 9, 9 0, 0 0), (2 2, 7 2, 7 7, 2 7, 2 2))'"
    for query in (f'buffer({ring}, 1)', f'simplify({ring}, 0.1)'):
        polygon = wkt.loads(values(db, '1', f'{query} as string')[0])
        assert (polygon.exterior.is_ccw, polygon.interiors[0].is_ccw) == (True, False)


@pytest.mark.parametrize('blob', [
    struct.pack('<BII2d', 1, 2, 1, 5, 6),
    struct.pack('<BIII2d', 1, 3, 1, 1, 5, 6),
    struct.pack('<BIII4d', 1, 3, 1, 2, 5, 6, 5, 6),
], ids=['line', 'ring', 'closed ring'])
def test_a_path_of_one_point_reads_back_from_what_we_write(db, blob):
    for form in ('shape()', 'shape() as string'):
        written = json.dumps(values(db, blob, form)[0])
        assert values(db, written, 'shape() intersects point(5, 6)') == [True]
