"""Coordinate systems, beside GDAL and PROJ's own database."""
import json
import os
import random
import shutil
import sqlite3
import sys

import pytest
from geographiclib.geodesic import Geodesic
from shapely.geometry import Point, shape

from support import EXTENSION, ROOT, column, connect, one, run_tool, values

# With a place in each, in degrees.
SYSTEMS = {
    'feet': (2263, -73.98, 40.75),
    'north first': (31467, 9.18, 48.78),
    'datum shift': (27700, -1.5, 53.0),
    'polar': (3413, -40.0, 75.0),
    'south pole': (3031, 120.0, -80.0),
    'oblique': (28992, 5.0, 52.0),
    'pacific': (3832, 179.0, -17.0),
    'mercator': (3857, 20.0, 60.0),
    'esri': ('ESRI:102008', -100.0, 40.0),
}


def name_of(code):
    return code if isinstance(code, str) else f'EPSG:{code}'


def gdal_transform(points, source, target):
    text = ''.join(f'{x!r} {y!r}\n' for x, y in points)
    lines = run_tool('gdaltransform', '-s_srs', name_of(source), '-t_srs', name_of(target),
                     '-output_xy', input=text).stdout.splitlines()
    return [[float(word) for word in line.split()] for line in lines]


def scattered(rng, x, y, count, spread=1.5):
    return [((x + rng.uniform(-spread, spread) + 180) % 360 - 180,
             y + rng.uniform(-spread, spread)) for _ in range(count)]


def write_layer(folder, points, *options, name='points.gpkg'):
    features = [{'type': 'Feature', 'properties': {'n': n},
                 'geometry': {'type': 'Point', 'coordinates': at}} for n, at in enumerate(points)]
    source = folder / 'points.geojson'
    source.write_text(json.dumps({'type': 'FeatureCollection', 'features': features}))
    run_tool('ogr2ogr', folder / name, source, '-nln', 't', *options)
    return folder / name


def read_in_degrees(path):
    text = run_tool('ogr2ogr', '-f', 'GeoJSON', '-t_srs', 'EPSG:4326', '/vsistdout/', path).stdout
    return [feature['geometry']['coordinates'] for feature in json.loads(text)['features']]


@pytest.mark.parametrize('code, x, y', SYSTEMS.values(), ids=SYSTEMS)
def test_transforms_agree_with_gdal(db, code, x, y):
    points = scattered(random.Random(1), x, y, 20)
    projected = gdal_transform(points, 4326, code)
    for at, there, back in zip(points, projected, gdal_transform(projected, code, 4326)):
        assert values(db, '0', 'transform(point($1, $2), $3)...', *at, code) == pytest.approx(
            there, abs=1e-4)
        assert values(db, '0', 'transform(with_crs(point($1, $2), $3), 4326)...', *there,
                      code) == pytest.approx(back, abs=1e-9)


@pytest.mark.parametrize('code, x, y', SYSTEMS.values(), ids=SYSTEMS)
def test_searches_on_a_projected_layer_find_what_they_find_in_degrees(tmp_path, code, x, y):
    rng = random.Random(2)
    path = write_layer(tmp_path, scattered(rng, x, y, 300), '-t_srs', name_of(code))
    points = read_in_degrees(path)
    db = connect(path)
    db.executescript("""CREATE TABLE docs(fid INTEGER PRIMARY KEY, feature);
                        INSERT INTO docs SELECT * FROM simfil_features('t');
                        CREATE VIRTUAL TABLE docs_index USING simfil_index(docs, feature)""")

    def check(query, holds, is_planned=True):
        wanted = [n + 1 for n, at in enumerate(points) if holds(*at)]
        assert column(db, "SELECT fid FROM simfil_features('t', ?)", query) == wanted, query
        assert column(db, 'SELECT fid FROM docs WHERE simfil_match(feature, ?)', query) == wanted
        assert column(db, 'SELECT key FROM docs_index(?) ORDER BY 1', query) == wanted, query
        if is_planned:
            assert 'search the R-tree' in one(db, "SELECT simfil_plan('t', ?)", query), query
            assert 'look up' in one(db, "SELECT simfil_plan('docs_index', ?)", query), query

    for west, south in scattered(rng, x - 0.5, y - 0.5, 6, 1):
        east, north = (west + 0.8 + 180) % 360 - 180, south + 0.8
        box = f'lonlat(bbox({west}, {south}, {east}, {north}))'
        for query in (f'geo() within {box}', f'{box} contains _', f'let($b, {box}, $b contains _)'):
            check(query, lambda px, py: (px - west) % 360 <= 0.8 and south <= py <= north)
        check(f'distance_m(geo(), point({west}, {south})) < 30000',
              lambda px, py: Geodesic.WGS84.Inverse(py, px, south, west)['s12'] < 30000)
    check('geo() within lonlat(bbox(-180, -90, 180, 90))', lambda px, py: True, False)
    check(f'geo() within lonlat(bbox(-180, {y}, 180, 90))', lambda px, py: py >= y, False)


def test_an_index_over_rows_in_several_systems_gives_the_rows_of_a_scan(db):
    rng = random.Random(3)
    forms = ['_', 'lonlat(_)', 'transform(_, 28992)', 'transform(_, 25831)', 'transform(_, 3857)']
    db.execute('CREATE TABLE t(id INTEGER PRIMARY KEY, doc)')
    for at in scattered(rng, 5, 52, 400):
        db.execute("INSERT INTO t VALUES (NULL, simfil_value('0', ?, ?, ?))",
                   (f'point($1, $2).({rng.choice(forms)})', *at))
    db.execute("INSERT INTO t VALUES (NULL, simfil_gpkg('POINT (5 52)'))")
    db.execute('CREATE VIRTUAL TABLE i USING simfil_index(t, doc)')
    found = 0
    for x, y in scattered(rng, 5, 52, 60):
        area = f'bbox({x}, {y}, {x + 0.5}, {y + 0.5}).({rng.choice(forms)})'
        query = rng.choice(['geo() within {}', '{} contains _', 'let($a, {}, $a contains _)',
                            'distance_m(_, {}) < 9000', 'distance({}, _) < 0.1']).format(area)
        wanted = column(db, 'SELECT id FROM t WHERE simfil_match(doc, ?)', query)
        assert column(db, 'SELECT key FROM i(?) ORDER BY 1', query) == wanted, query
        found += len(wanted)
    assert found > 200


def test_the_codes_in_degrees_are_those_of_proj(db):
    catalogue = sqlite3.connect('file:/usr/share/proj/proj.db?mode=ro', uri=True)
    geographic = """SELECT g.code FROM geodetic_crs g JOIN axis a
        USING (coordinate_system_auth_name, coordinate_system_code)
        WHERE g.auth_name = 'EPSG' AND a.uom_code IN (9108, 9122) AND g.code + 0 < 10100"""

    def is_projected(code):
        """Only a map in degrees narrows a square."""
        svg = one(db, "SELECT simfil_svg(simfil_value('0', 'with_crs(bbox(0, 50, 9, 59), $1)', ?))",
                  int(code))
        return svg == plain_square

    plain_square = one(db, "SELECT simfil_svg('SRID=2056;POLYGON ((0 50, 9 50, 9 59, 0 59))')")

    in_degrees = column(catalogue, geographic)
    projected = column(catalogue, """SELECT code FROM projected_crs
        WHERE auth_name IN ('EPSG', 'ESRI') AND code + 0 NOT BETWEEN 10100 AND 20100""")
    assert len(in_degrees) > 700 and len(projected) > 5000
    assert [code for code in in_degrees if is_projected(code)] == []
    assert [code for code in projected if not is_projected(code)] == []


def test_long_edges_keep_their_course(db):
    # The box's southern edge bows 3 km away from the straight line between its corners.
    query = ('transform(point(10, arr(47.99999, 48.00001)), 25832) '
             'within lonlat(bbox(7, 48, 12, 52))')
    assert values(db, '0', query) == [False, True]


@pytest.mark.parametrize('box, code, inside, outside', [
    ('bbox(3000000, -2200000, 3600000, -1700000)', 3832, [(179.9, -17), (-179.9, -17)], (0, -17)),
    ('bbox(-500000, -500000, 500000, 500000)', 3413, [(0, 90), (-179, 88), (33, 87)], (0, 80)),
    ('bbox(-500000, -500000, 500000, 500000)', 3031, [(180, -89), (-90, -87)], (0, 89)),
])
def test_a_projected_area_is_cut_at_the_date_line_and_closed_at_a_pole(db, box, code, inside,
                                                                       outside):
    area = shape(values(db, '0', f'transform(with_crs({box}, {code}), 4326)')[0])
    assert area.is_valid
    assert all(area.covers(Point(at)) for at in inside) and not area.covers(Point(outside))


def test_gdal_reads_what_we_write_in_the_right_place(tmp_path):
    points = scattered(random.Random(4), 8, 47, 5, 0.5)
    path = write_layer(tmp_path, points, '-t_srs', 'EPSG:2056')
    db = connect(path)
    db.execute("INSERT INTO t(geom) VALUES (simfil_gpkg('SRID=4326;POINT (7.5 46.5)', 2056))")
    db.execute("INSERT INTO t(geom) SELECT simfil_gpkg(feature) FROM simfil_features('t') LIMIT 1")
    wanted = [pytest.approx(at, abs=1e-7) for at in [*points, (7.5, 46.5), points[0]]]
    assert read_in_degrees(path) == wanted
    for item in ('feature', "simfil_value(feature, 'geo()')"):
        export = tmp_path / 'export.geojson'
        export.write_text(one(db, f"SELECT simfil_collect({item}) FROM simfil_features('t')"))
        assert read_in_degrees(export) == wanted
        assert column(db, "SELECT simfil_value(doc, 'crs(_)') FROM simfil_read(?, "
                          "'geo() within lonlat(bbox(7.4, 46.4, 7.6, 46.6))')",
                      str(export)) == ['EPSG:2056']


@pytest.mark.parametrize('text', [
    'POINT Z (1 2 3)', 'LINESTRING M (0 0 5, 1 1 6)',
    'POLYGON ((0 0, 4 0, 4 4, 0 0), (2 1, 3 1, 3 2, 2 1))',
    'MULTIPOINT ZM ((1 2 3 4))', 'GEOMETRYCOLLECTION (POINT (1 2), MULTILINESTRING ((0 0, 1 1)))'])
def test_gdal_reads_each_kind_of_blob(tmp_path, text):
    path = write_layer(tmp_path, [(0, 0)], '-nlt', 'GEOMETRY')
    connect(path).execute('UPDATE t SET geom = simfil_gpkg(?)', (text,))
    assert text.replace(', ', ',') in run_tool('ogrinfo', '-al', path).stdout


@pytest.mark.parametrize('system, cause', [
    ('None', "layer's coordinate system is undefined"),
    ('+proj=tmerc +lon_0=7.3 +ellps=bessel +nadgrids=BETA2007.gsb', 'definition names a file')])
def test_a_layer_without_a_code_says_so(tmp_path, system, cause):
    db = connect(write_layer(tmp_path, [(121000, 487000)], '-a_srs', system))
    count = "SELECT count(*) FROM simfil_features('t', ?)"
    for query in ('distance_m(geo(), point(4.888, 52.37)) < 1000', 'area_m2(_) > 0',
                  'geo() within lonlat(bbox(4, 52, 5, 53))', 'transform(_, 4326)'):
        with pytest.raises(sqlite3.Error, match=cause):
            one(db, count, query)
    assert one(db, count, 'geo() within bbox(120000, 486000, 122000, 488000)') == 1
    assert one(db, count, 'distance_m(with_crs(_, 28992), point(4.888, 52.37)) < 1000') == 1
    assert one(db, "SELECT count(*) FROM t, simfil_features('t', '_ intersects $1', t.geom)") == 1


def run_host(script, **environment):
    prelude = ('import sqlite3\ndb = sqlite3.connect("")\ndb.enable_load_extension(True)\n'
               f'db.load_extension({str(EXTENSION)!r})\n'
               'ask = lambda q: db.execute("SELECT simfil_value(0, ?)", [q]).fetchone()[0]\n')
    words = [f'{name}={value}' for name, value in environment.items()]
    return run_tool('env', *words, sys.executable, '-c', prelude + script, check=False)


def test_proj_is_loaded_at_first_use():
    result = run_host("""loaded = lambda: 'libproj' in open('/proc/self/maps').read()
ask('distance_m(with_crs(point(1, 2), 4269), lonlat(point(3, 4)))')
print(loaded(), ask('round(transform(point(9, 50), 25832)...)'), loaded())""")
    assert result.stdout.split()[::2] == ['False', 'True'], result.stderr


@pytest.mark.parametrize('variable, cause', [('SIMFIL_PROJ', 'apt install libproj'),
                                             ('PROJ_DATA', 'proj.db')])
def test_a_missing_proj_is_named_and_not_caught_by_try(tmp_path, variable, cause):
    result = run_host("ask('try(transform(point(9, 50), 25832))')", **{variable: tmp_path})
    assert cause in result.stderr


def test_the_network_stays_off(tmp_path):
    # With the network on, PROJ would ask this endpoint, which nobody serves, for the British grid.
    script = "print(ask('transform(point(-1.5, 53), 27700) as string'))"
    result = run_host(script, PROJ_NETWORK='ON', PROJ_NETWORK_ENDPOINT=f'file://{tmp_path}',
                      PROJ_USER_WRITABLE_DIRECTORY=tmp_path)
    assert 'POINT (4336' in result.stdout and result.stdout == run_host(script).stdout
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize('flags', ['os.RTLD_LOCAL', 'os.RTLD_GLOBAL'])
def test_a_host_with_its_own_proj_keeps_working(flags):
    result = run_host(f"""import os, sys
sys.setdlopenflags(os.RTLD_NOW | {flags})
from osgeo import osr
osr.SetPROJEnableNetwork(True)
def system(code):
    made = osr.SpatialReference()
    made.ImportFromEPSG(code)
    return made
theirs = lambda: osr.CoordinateTransformation(system(4258), system(25832)).TransformPoint(50, 9)[1]
before = theirs()
ours = ask('transform(point(9, 50), 25832).coordinates[1]')
db.close()
print(abs(ours - before) < 1e-3, theirs() == before, osr.GetPROJEnableNetwork())""")
    assert result.stdout.split() == ['True'] * 3, result.stderr


def test_a_spatialite_file_is_read_like_a_geopackage(tmp_path):
    source = shutil.copy(ROOT / 'examples/places.geojson', tmp_path)
    options = ['-nln', 'places', '-t_srs', 'EPSG:2056', '-select', 'name,elevation']
    run_tool('ogr2ogr', tmp_path / 'a.gpkg', source, *options, '-lco', 'FID=ogc_fid')
    run_tool('ogr2ogr', '-dsco', 'SPATIALITE=YES', tmp_path / 'a.sqlite', source, *options)
    package, spatialite = connect(tmp_path / 'a.gpkg'), connect(tmp_path / 'a.sqlite')
    query = 'distance_m(geo(), point(8.3, 47)) < 60000 and properties.elevation < 1000'
    for sql in ("SELECT feature FROM simfil_features('places', ?)",
                "SELECT distance FROM simfil_nearest('places', 'POINT (8 47)', ?)"):
        assert column(spatialite, sql, query) == column(package, sql, query) != []
    assert 'search the R-tree' in one(spatialite, "SELECT simfil_plan('places', ?)", query)


def test_a_geometry_that_leaves_its_feature_keeps_the_system(tmp_path):
    db = connect(write_layer(tmp_path, [(8.5, 47.4)], '-t_srs', 'EPSG:2056'))
    for query in ('geometry', '{geometry: geometry, n: properties.n}'):
        export = tmp_path / 'export.geojson'
        export.write_text(one(db, "SELECT simfil_collect(simfil_value(feature, ?)) "
                                  "FROM simfil_features('t')", query))
        assert read_in_degrees(export) == [pytest.approx((8.5, 47.4), abs=1e-7)]


def test_a_custom_projection_does_not_pass_for_another(tmp_path):
    db = connect(write_layer(tmp_path, [(8.5, 47.4)], '-t_srs', '+proj=laea +lon_0=8 +lat_0=47'))
    swiss = 'SRID=2056;POINT (2680000 1250000)'
    x, y = gdal_transform([(2680000, 1250000)], 2056, 4326)[0]
    wanted = pytest.approx(Geodesic.WGS84.Inverse(47.4, 8.5, y, x)['s12'], abs=0.1)
    assert one(db, "SELECT simfil_value(feature, 'distance(_, $1)', ?) FROM simfil_features('t')",
               swiss) == wanted
    assert one(db, "SELECT distance FROM simfil_nearest('t', ?)", swiss) == wanted
    assert one(db, 'SELECT substr(simfil_gpkg(geom), 5, 4) = substr(geom, 5, 4) FROM t')


@pytest.mark.parametrize('system', ['EPSG:2056+5728', 'ESRI:54009'])
def test_nearest_on_a_compound_system_and_on_a_map_of_the_world(tmp_path, system):
    db = connect(write_layer(tmp_path, [(8.54, 47.37), (7.44, 46.95)], '-t_srs', system))
    assert db.execute("SELECT fid, round(distance / 1000) FROM simfil_nearest('t', "
                      "'POINT (-74 40.7)')").fetchall() == [(2, 6287), (1, 6341)]
