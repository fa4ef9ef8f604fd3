"""A geometry means the same place on every way in and out. PROJ, through GDAL, says where."""
import json
import random
import sqlite3
import subprocess

import pytest

from support import COMMAND, EXTENSION, column, connect, one, run_tool, values
from test_systems import gdal_transform, read_in_degrees, scattered, write_layer

# Each has a place in it, in degrees.
SYSTEMS = {
    'swiss': ('EPSG:2056', 8.2, 46.8),
    'feet': ('EPSG:2263', -73.98, 40.75),
    'british': ('EPSG:27700', -1.5, 53.0),
    'tokyo': ('EPSG:4301', 139.7, 35.7),
    'osgb36': ('EPSG:4277', -1.5, 53.0),
    'ferro': ('EPSG:4805', 15.0, 47.5),
    'grads': ('EPSG:4807', 2.5, 47.0),
    'esri': ('ESRI:102008', -100.0, 40.0),
    'no code': ('+proj=tmerc +lon_0=7.3 +x_0=90000 +y_0=-4000000 +ellps=WGS84', 8.0, 47.0),
    'wgs 84': ('EPSG:4326', 8.2, 46.8),
}
COUNT = 12
IN_DEGREES = 'transform(geo(), 4326).coordinates'


@pytest.fixture(params=SYSTEMS.values(), ids=SYSTEMS)
def layer(request, tmp_path):
    """It gives a connection to a layer 't', and where its points lie in WGS 84."""
    system, x, y = request.param
    path = write_layer(tmp_path, scattered(random.Random(5), x, y, COUNT, 0.3), '-t_srs', system)
    return connect(path), read_in_degrees(path), system


def near(points):
    return [pytest.approx(at, abs=1e-7) for at in points]


def places(db, documents):
    return [values(db, document, IN_DEGREES)[0] for document in documents]


def collection_of(db):
    return one(db, "SELECT simfil_collect(feature) FROM simfil_features('t')")


def test_ways_out_of_a_layer(layer):
    db, points, system = layer
    items = ['feature', "simfil_value(feature, 'geometry')", "simfil_value(feature, 'geo()')",
             "simfil_value(feature, '{geometry: geometry, n: 1}')",
             "simfil_value(simfil_array(feature, 'geometry'), '_[0]')",
             "simfil_value(simfil_array(feature, '{wrapped: geometry}'), '_[0].wrapped')",
             "simfil_set(feature, 'properties.n', 0)"]
    if not system.startswith('+'):
        items.append('simfil_gpkg(feature)')
        assert places(db, column(db, 'SELECT geom FROM t')) == near(points)
    for item in items:
        assert places(db, column(db, f"SELECT {item} FROM simfil_features('t')")) == near(points)
    union = one(db, "SELECT simfil_union(feature) FROM simfil_features('t')")
    assert sorted(values(db, union, IN_DEGREES)) == near(sorted(points))


def test_ways_out_of_a_collection(layer, tmp_path):
    db, points, _ = layer
    collection = collection_of(db)
    for query in ('features.*', 'features.*.geometry', 'geo()'):
        assert places(db, column(db, 'SELECT value FROM simfil_each(?, ?)', collection,
                                 query)) == near(points), query
    members = json.loads(collection)
    for feature in members['features']:
        feature.pop('crs', None)
    path = tmp_path / 'collection.geojson'
    for names in (list(members), list(members)[::-1]):
        path.write_text(json.dumps({name: members[name] for name in names}, indent=1))
        assert read_in_degrees(path) == near(points)
        for query in ('features.*', 'features.*.geometry'):
            assert places(db, column(db, 'SELECT value FROM simfil_each(?, ?)', path.read_text(),
                                     query)) == near(points), query
        assert places(db, column(db, 'SELECT doc FROM simfil_read(?)', str(path))) == near(points)
        for query in ('_', 'geometry', '{geometry: geometry}'):
            assert places(db, run_tool(COMMAND, query, path).stdout.splitlines()) == near(points)
        again = tmp_path / 'again.geojson'
        again.write_text(one(db, 'SELECT simfil_collect(doc) FROM simfil_read(?)', str(path)))
        assert read_in_degrees(again) == near(points)


@pytest.mark.parametrize('target', [4326, 3857])
def test_an_edit_gives_a_moved_geometry_its_own_label(layer, target):
    db, points, _ = layer
    moved = f'transform(_, {target})'
    edited = column(db, "SELECT simfil_replace(feature, 'geometry', ?) FROM simfil_features('t')",
                    moved)
    assert places(db, edited) == near(points)
    edited = one(db, "SELECT simfil_replace(?, 'features[0].geometry', ?)", collection_of(db),
                 moved)
    assert places(db, column(db, "SELECT value FROM simfil_each(?, 'features.*')",
                             edited)) == near(points)


def test_plain_geojson_is_in_degrees_where_it_meets_a_layer(layer):
    db, points, system = layer
    db.executescript("""CREATE TABLE docs(fid INTEGER PRIMARY KEY, feature);
                        INSERT INTO docs SELECT * FROM simfil_features('t');
                        CREATE VIRTUAL TABLE docs_index USING simfil_index(docs, feature)""")
    for fid, (x, y) in enumerate(points, 1):
        ring = [[x + dx * 2e-5, y + dy * 2e-5]
                for dx, dy in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]
        area = json.dumps({'type': 'Polygon', 'coordinates': [ring]})
        for query in ('geo() within $1', 'distance_m(geo(), $1) < 0.5'):
            for sql in ("SELECT fid FROM simfil_features('t', ?, ?)",
                        'SELECT fid FROM docs WHERE simfil_match(feature, ?, ?)',
                        'SELECT key FROM docs_index(?, ?)'):
                assert column(db, sql, query, area) == [fid], (query, sql)
        assert one(db, "SELECT fid FROM simfil_nearest('t', ?)", area) == fid
        if system.startswith('EPSG'):
            point = json.dumps({'type': 'Point', 'coordinates': [x, y]})
            blob = one(db, 'SELECT simfil_gpkg(?, ?)', point, system)
            assert places(db, [blob]) == near([(x, y)])


def test_data_around_a_projected_origin_is_not_taken_for_degrees(db):
    site = '{"type": "Point", "coordinates": [10, 20]}'
    assert values(db, site, "distance(_, 'SRID=2056;POINT (13 24)')") == [5]
    swiss = 'with_crs(bbox(2e6, 1e6, 3e6, 2e6), 2056)'
    assert values(db, '0', f'point(8, 47) within {swiss}') == [False]


OLD_DATUMS = [4301, 4267, 4277, 4805]
WORLD = 'bbox(-180, -90, 180, 90)'


@pytest.mark.parametrize('code', OLD_DATUMS)
@pytest.mark.parametrize('measure', [
    'length_m({}(linestring(-100, 40, 100, 40){}))',
    'length_m({}(linestring(170, 52, -170, 52){}))',
    'area_m2({}(polygon(170, 50, -170, 50, -170, 60, 170, 60){}))',
    'area_m2({}(bbox(-170, -80, 170, 80){}))',
    'area_m2({}(bbox(10, 40, 20, 50){}))',
    f'area_m2({{}}({WORLD}{{}}))'])
def test_an_old_datum_is_measured_along_geodesics(db, code, measure):
    assert values(db, '0', measure.format('with_crs', f', {code}')) == pytest.approx(
        values(db, '0', measure.format('lonlat', '')), rel=2e-3)


@pytest.mark.parametrize('code', OLD_DATUMS)
def test_the_whole_world_stays_whole_in_an_old_datum(db, code):
    old, new = f'with_crs({WORLD}, {code})', f'lonlat({WORLD})'
    for query in (f'area(transform({old}, 4326))', f'area(transform({new}, {code}))'):
        assert values(db, '0', query) == [pytest.approx(360 * 180)]
    for x, y in [(139, 35), (-100, 40), (179.9999, -17), (0, -89.95)]:
        assert values(db, f'[{x}, {y}]',
                      f'lonlat(point(_[0], _[1])) within {old}') == [True]
        assert values(db, f'[{x}, {y}]',
                      f'intersection(with_crs(point(_[0], _[1]), {code}), {new})'
                      '.coordinates') == [[x, y]]


@pytest.mark.parametrize('first', [None, {'attributes': {}}, {'type': 'Feature', 'properties': {}}])
def test_features_keep_their_system_behind_one_without_a_geometry(db, first):
    text = json.dumps({'spatialReference': {'wkid': 2056},
                       'features': [first, {'geometry': {'x': 2600000, 'y': 1200000}}]})
    assert values(db, text, 'features')[0][1]['crs'] == 'EPSG:2056'


def test_a_rotated_pole_is_not_wgs84(db):
    rotated = '+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10 +datum=WGS84 +type=crs'
    definition = run_tool('gdalsrsinfo', '--single-line', '-o', 'wkt2', rotated).stdout.strip()
    origin = json.dumps({'type': 'Point', 'coordinates': [0, 0], 'crs': definition})
    assert places(db, [origin]) == near([(10, 50)])


def test_a_late_system_on_a_pipe_is_an_error():
    feature = {'type': 'Feature', 'geometry': {'type': 'Point', 'coordinates': [2600000, 1200000]}}
    text = json.dumps({'type': 'FeatureCollection', 'features': [feature] * 200000,
                       'crs': 'EPSG:2056'})
    result = run_tool(COMMAND, '-c', 'geo()', input=text, check=False)
    assert result.returncode == 2 and 'crs' in result.stderr


def test_a_transform_without_a_datum_shift_is_logged():
    def log_of(code):
        query = f'transform(with_crs(point(10, 50), {code}), 4326)'
        return run_tool('sqlite3', ':memory:', '.log stderr', f'.load {EXTENSION}',
                        f"SELECT simfil_value('0', '{query}')", stdin=subprocess.DEVNULL).stderr

    assert 'EPSG:4004' in log_of(4004) and 'datum' not in log_of(4314)


@pytest.mark.parametrize('members, path, wanted', [
    ({'hasM': True}, [[1, 2, 7], [3, 4, 8]], 'LINESTRING M (1 2 7, 3 4 8)'),
    ({'hasZ': True}, [[1, 2, 7], [3, 4, 8]], 'LINESTRING Z (1 2 7, 3 4 8)'),
    ({'transform': {'originPosition': 'upperLeft', 'scale': [0.5, 0.25], 'translate': [10, 50]}},
     [[2, 4], [2, 4]], 'LINESTRING (11 49, 12 48)')])
def test_an_esri_feature_is_read_as_its_set_says(db, tmp_path, members, path, wanted):
    text = json.dumps({'geometryType': 'esriGeometryPolyline', **members,
                       'features': [{'attributes': {}, 'geometry': {'paths': [path]}}]})
    file = tmp_path / 'set.json'
    file.write_text(text)
    taken = [text, one(db, "SELECT simfil_value(?, 'features[0]')", text),
             one(db, "SELECT simfil_value(?, 'features[0].geometry')", text),
             one(db, "SELECT doc FROM simfil_read(?) WHERE simfil_records = 'features'", str(file))]
    assert [values(db, it, 'geo() as string') for it in taken] == [[wanted]] * 4


def test_only_systems_near_wgs84_count_as_it(db):
    """PROJ is asked for the shift in the middle of each system's area."""
    catalogue = sqlite3.connect('file:/usr/share/proj/proj.db?mode=ro', uri=True)
    middles = catalogue.execute("""SELECT g.code + 0, (west_lon + east_lon) / 2,
            (south_lat + north_lat) / 2
        FROM geodetic_crs g
        JOIN usage u ON (u.object_auth_name, u.object_code) = (g.auth_name, g.code)
        JOIN extent e ON (e.auth_name, e.code) = (u.extent_auth_name, u.extent_code)
        WHERE g.auth_name = 'EPSG' AND g.type = 'geographic 2D' AND west_lon < east_lon
            AND NOT g.deprecated AND g.code + 0 < 10100""").fetchall()
    plain = [it for it in middles if 'crs' not in values(db, '0', 'with_crs(point(1, 2), $1)',
                                                         it[0])[0]]
    assert {4258, 4283, 4326} <= {code for code, _, _ in plain} and len(plain) < len(middles) / 2
    for code, x, y in random.Random(6).sample(plain, 15):
        assert gdal_transform([(x, y)], code, 4326) == [pytest.approx([x, y], abs=1e-4)], code
