"""buffer_m and simfil_nearest, beside GeographicLib and a full sort."""
import json
import random
import sqlite3

import pytest
from geographiclib.geodesic import Geodesic
from shapely.geometry import Point, shape

from support import column, connect, one, values
from test_systems import read_in_degrees, scattered, write_layer

EARTH = Geodesic.WGS84
PLACES = [(8, 47), (25, 70), (179.99, -16), (-180, 65), (10, 89.99), (0, -90), (120, -85)]


@pytest.mark.parametrize('metres', [0.5, 1000, 80_000, 2_000_000, 9_500_000, 15_000_000])
@pytest.mark.parametrize('x, y', PLACES)
def test_a_buffered_point_is_a_geodesic_circle(db, x, y, metres):
    disc = shape(values(db, '0', 'buffer_m(point($1, $2), $3)', x, y, metres)[0])
    assert disc.is_valid
    for azimuth in range(1, 360, 7):
        for share, is_inside in ((0.3, True), (0.995, True), (1.005, False)):
            at = EARTH.Direct(y, x, azimuth, metres * share)
            assert disc.covers(Point(at['lon2'], at['lat2'])) == is_inside, (azimuth, share)


@pytest.mark.parametrize('text, metres', [
    ('LINESTRING (-100 20, 40 75, 60 -30)', 50_000),
    ('LINESTRING (170 60, 179.99 61)', 4000),
    ('POLYGON ((0 80, 100 80, 100 89.9, 0 85))', 100_000),
    ('POLYGON ((5 45, 15 45, 15 55, 5 55), (8 48, 12 48, 12 52, 8 52))', 20),
    ('MULTIPOINT (0 0, 120 50, -179.9 -70)', 3_000_000)])
def test_the_edge_of_a_buffer_keeps_its_distance(db, text, metres):
    area = shape(values(db, '0', 'buffer_m($1, $2)', text, metres)[0])
    checked = 0
    for polygon in getattr(area, 'geoms', [area]):
        for ring in [polygon.exterior, *polygon.interiors]:
            for share in range(60):
                at = ring.interpolate(share / 60, normalized=True)
                if abs(at.x) < 180 and abs(at.y) < 90:
                    checked += 1
                    assert values(db, '0', 'distance_m(point($2, $3), $1)', text, at.x,
                                  at.y) == [pytest.approx(metres, rel=0.005)]
    assert checked > 20


def test_a_negative_buffer_shrinks_and_a_projected_one_stays_projected(db):
    shrunk = 'buffer_m(buffer_m(point(180, 70), 5000), -3000)'
    assert values(db, '0', f'area_m2({shrunk}) / 4e6') == [pytest.approx(3.1416, rel=0.01)]
    assert values(db, '0', 'buffer_m(arr(point(1, 2), bbox(0, 0, 0.001, 0.001)), -500)') == []
    query = 'buffer_m(with_crs(point(1e6, 2e5), 2263), 100).(arr(crs(_), area(_) * 0.092903))'
    assert values(db, '0', query) == ['EPSG:2263', pytest.approx(31416, rel=0.005)]


@pytest.mark.parametrize('x, y, options', [
    (8, 47, []), (180, -16, []), (0, 88, []), (8, 47, ['-t_srs', 'EPSG:2056']),
    (180, 88, ['-t_srs', 'EPSG:3413']), (8, 47, ['-lco', 'SPATIAL_INDEX=NO'])])
def test_the_nearest_come_in_the_order_of_a_full_sort(tmp_path, x, y, options):
    rng = random.Random(5)
    points = scattered(rng, x, y, 200, 0.5)
    if y > 80:
        points += [(rng.uniform(-180, 180), rng.uniform(89, 90)) for _ in range(50)]
    path = write_layer(tmp_path, points, *options)
    points = read_in_degrees(path)
    db = connect(path)
    db.execute('INSERT INTO t(geom) VALUES (NULL)')
    for ox, oy in [*scattered(rng, x, y, 4, 0.6), (77, 89.9), (-100, -50)]:
        everything = sorted((EARTH.Inverse(py, px, oy, ox)['s12'], n + 1)
                            for n, (px, py) in enumerate(points))
        for query, step in (('true', 1), ('properties.n % 3 == 0 and properties.n >= 0', 3)):
            wanted = [(fid, pytest.approx(metres, abs=0.01)) for metres, fid in everything
                      if (fid - 1) % step == 0]
            for limit in (5, 1000):
                assert db.execute("SELECT fid, distance FROM simfil_nearest('t', ?, ?) LIMIT ?",
                                  (f'POINT ({ox} {oy})', query, limit)).fetchall() == wanted[:limit]


def test_the_nearest_read_no_more_than_the_limit_asks(tmp_path):
    db = connect(write_layer(tmp_path, [(0, 0), (0.01, 0), (40, 40)]))
    db.executescript("""DROP TRIGGER rtree_t_geom_update1; DROP TRIGGER rtree_t_geom_update2;
                        DROP TRIGGER rtree_t_geom_update3; DROP TRIGGER rtree_t_geom_update4;
                        UPDATE t SET geom = x'4750' WHERE fid = 3""")
    nearest = "SELECT feature FROM simfil_nearest('t', (SELECT geom FROM t WHERE fid = 2))"
    features = column(db, nearest + ' ORDER BY distance LIMIT 2')
    assert [json.loads(feature)['id'] for feature in features] == [2, 1]
    with pytest.raises(sqlite3.Error, match='feature 3 of layer'):
        column(db, nearest)


def test_in_a_layer_without_a_system_the_nearest_are_in_its_units(tmp_path):
    db = connect(write_layer(tmp_path, [(3000, 4000), (6, 8), (0, 1e9)], '-a_srs', 'None'))
    assert column(db, "SELECT distance FROM simfil_nearest('t', 'POINT (0 0)')") == [10, 5000, 1e9]
    assert one(db, "SELECT count(*) FROM simfil_nearest('t', NULL)") == 0
