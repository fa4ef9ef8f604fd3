"""GeoPackages made by the real GDAL, read beside it."""
import json
import random
import shutil
import sqlite3

import pytest
from shapely import wkt
from shapely.geometry import mapping, shape

from shapes import RELATIONS, random_wkt
from support import ROOT, column, connect, one, run_tool

ODD_NAME = 'odd "name", it\'s.here'
CURVES_AND_EMPTIES = [
    'CIRCULARSTRING (0 0, 1 1, 2 0)',
    'CURVEPOLYGON (CIRCULARSTRING (10 0, 12 0, 10 0))',
    'COMPOUNDCURVE ((20 0, 21 0), CIRCULARSTRING (21 0, 22 -1, 21 -2))',
    'MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (30 0, 31 1, 32 0), (32 0, 30 0))))',
    'MULTICURVE ((40 0, 41 0), CIRCULARSTRING (41 0, 42 1, 43 0))',
    'POINT EMPTY',
    'POLYGON EMPTY',
]


def random_features(count):
    rng = random.Random(1)
    for n in range(count):
        geometry = wkt.loads(random_wkt(rng, 3, (rng.randint(-180, 176), rng.randint(-20, 20))))
        yield {
            'type': 'Feature',
            'geometry': mapping(geometry) if n % 25 else None,
            'properties': {
                'n': n,
                'a "b" c': f'ü{n}',
                'even': n % 2 == 0,
                'share': n / 8,
                'nested': {'list': [n]},
                'sometimes': n if n % 3 else None,
            },
        }


@pytest.fixture(scope='module')
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp('package')
    source, path = folder / 'shapes.geojson', folder / 'all.gpkg'
    source.write_text(
        json.dumps({'type': 'FeatureCollection', 'features': list(random_features(600))})
    )
    lines = [f'{n},"{text}"' for n, text in enumerate(CURVES_AND_EMPTIES)]
    (folder / 'curves.csv').write_text('\n'.join(['n,WKT', *lines]))
    run_tool('ogr2ogr', path, source, '-nln', 'shapes')
    for layer in (
        [source, '-nln', ODD_NAME, '-lco', 'GEOMETRY_NAME=the "geom"', '-lco', 'FID=my id'],
        [source, '-nln', 'unindexed', '-lco', 'SPATIAL_INDEX=NO'],
        [source, '-nln', 'attributes', '-nlt', 'NONE'],
        [ROOT / 'examples/places.geojson', '-nln', 'projected', '-t_srs', 'EPSG:2056'],
        [folder / 'curves.csv', '-nln', 'curves'],
    ):
        run_tool('ogr2ogr', '-update', path, *layer)
    with sqlite3.connect(path) as plain:
        plain.executescript(
            """
            CREATE VIEW evens AS SELECT fid, geom, n FROM shapes WHERE even;
            INSERT INTO gpkg_contents(table_name, data_type, srs_id)
                VALUES ('evens', 'features', 4326);
            INSERT INTO gpkg_geometry_columns VALUES ('evens', 'geom', 'GEOMETRY', 4326, 0, 0);"""
        )
    return path


@pytest.fixture
def db(package, tmp_path):
    connection = connect(shutil.copy(package, tmp_path))
    yield connection
    connection.close()


def gdal_features(path, *arguments):
    text = run_tool(
        'ogr2ogr', '-f', 'GeoJSON', '-preserve_fid', '/vsistdout/', path, *arguments
    ).stdout
    return json.loads(text)['features']


def ids(db, *arguments):
    return column(
        db, f"SELECT fid FROM simfil_features({', '.join('?' * len(arguments))})", *arguments
    )


@pytest.mark.parametrize('layer', ['shapes', ODD_NAME, 'unindexed', 'attributes', 'evens'])
def test_features_agree_with_gdal(db, package, layer):
    ours = [
        json.loads(text) for text in column(db, 'SELECT feature FROM simfil_features(?)', layer)
    ]
    if layer == ODD_NAME:
        assert all(it['properties'].pop('my id') == it['id'] for it in ours)
    assert ours == gdal_features(package, layer)
    assert type(ours[0]['properties'].get('even', True)) is bool


@pytest.mark.parametrize('layer', ['shapes', ODD_NAME, 'unindexed'])
@pytest.mark.parametrize('corners', [(-30, -10, 40, 10), (100.5, 0.25, 150.5, 3.75)])
def test_boxes_agree_with_gdal(db, package, layer, corners):
    # GDAL does not repair what is invalid.
    valid = set(ids(db, layer, 'valid(_)'))
    wanted = {it['id'] for it in gdal_features(package, layer, '-spat', *corners)} & valid
    assert wanted and set(ids(db, layer, f'geo() intersects bbox{corners}')) & valid == wanted


def test_the_rtree_gives_the_rows_of_a_full_scan(db):
    rng = random.Random(2)
    found = 0
    for _ in range(150):
        x, y = rng.choice([rng.randint(-180, 170), 170]), rng.randint(-20, 10)
        fixed = rng.choice(
            [
                f'bbox({x}, {y}, {(x + 200) % 360 - 180}, {y + 12})',
                '$1',
                'geo($1)',
                'buffer($1, 2)',
                '$2',
            ]
        )
        own = rng.choice(['geo()', 'shape()', 'geometry', '_', 'geo($.geometry)'])
        name = rng.choice(list(RELATIONS))
        test = rng.choice(
            [
                f'{own} {name} {fixed}',
                f'{fixed} {name} {own}',
                f'distance({own}, {fixed}) <= 3',
                f'4e5 > distance_m({fixed}, {own})',
                f'geo(){{_ {name} {fixed}}}',
            ]
        )
        query = rng.choice(
            [
                '{}',
                '{}',
                'properties.even and {}',
                '{} or properties.n == 7',
                'not ({})',
                'properties.n == 7 or {} and properties.even',
                'any({})',
                'each({})',
            ]
        ).format(test)
        arguments = query, random_wkt(rng, 10, (x, y)), None
        scanned = column(
            db,
            "SELECT fid FROM simfil_features('shapes') WHERE simfil_match(feature, ?, ?, ?)",
            *arguments,
        )
        assert ids(db, 'shapes', *arguments) == scanned, arguments
        found += len(scanned) > 0
    assert found > 50


def test_the_rtree_is_used_when_it_may_be(db):
    db.execute('DELETE FROM rtree_shapes_geom')
    everywhere = 'bbox(-180, -90, 180, 90)'
    assert ids(db, 'shapes', f'properties.even and geo() within {everywhere}') == []
    assert len(ids(db, 'shapes', f'geo() within {everywhere} or id < 0')) > 500


def test_curves_and_empties(db, package):
    ours = column(db, "SELECT feature -> 'geometry' FROM simfil_features('curves')")
    theirs = gdal_features(package, 'curves', '-nlt', 'CONVERT_TO_LINEAR')
    for text, feature in zip(ours[:5], theirs):
        mine, reference = shape(json.loads(text)), shape(feature['geometry'])
        assert mine.geom_type == reference.geom_type and mine.hausdorff_distance(reference) < 0.002
    assert ours[5:] == ['null', '{"type":"Polygon","coordinates":[]}']
    assert ids(db, 'curves', 'geo() intersects bbox(10.9, 0.99, 11.1, 2)') == [2]
    assert column(db, 'SELECT ST_IsEmpty(geom) FROM curves') == [0, 0, 0, 0, 0, 1, 1]


def test_a_projected_layer_has_its_own_units(db):
    query = 'properties.kind == "city" and distance(geo(), point(2600000, 1200000)) < 5000'
    assert column(
        db, "SELECT feature ->> '$.properties.name' FROM simfil_features('projected', ?)", query
    ) == ['Bern']
    assert ids(db, 'projected', query) == ids(
        db, 'projected', 'properties.kind == "city" and distance_m(_, point(7.4386, 46.951)) < 5000'
    )


@pytest.mark.parametrize('damage', [
    "UPDATE rtree_shapes_geom_node SET data = x'0000ffff'", 'DELETE FROM rtree_shapes_geom_node',
    "UPDATE rtree_shapes_geom_node SET data = CAST(x'0030' || substr(data, 3) AS BLOB)"])
def test_a_damaged_rtree_is_named(db, damage):
    db.execute(damage)
    with pytest.raises(sqlite3.DatabaseError, match='R-tree is damaged'):
        one(db, "SELECT count(*) FROM simfil_features('shapes', '_ within bbox(0, 0, 9, 9)')")


def test_writes_keep_the_rtree_current(db):
    point = bytes.fromhex('47500001e6100000010100000000000000000020400000000000004940')
    db.execute('UPDATE shapes SET geom = ? WHERE fid = 5', (point,))
    db.execute('INSERT INTO shapes(geom) VALUES (?)', (point,))
    assert ids(db, 'shapes', 'geo() within bbox(7, 49, 9, 51)') == [5, 601]


def test_attached_files_and_joins(package):
    db = connect()
    db.execute('ATTACH ? AS "my file"', (str(package),))
    for name in 'shapes', 'SHAPES', 'my file.shapes', '"my file"."shapes"', f'my file.{ODD_NAME}':
        assert len(ids(db, name)) == 600
    joined = column(
        db,
        """SELECT (SELECT count(*) FROM simfil_features('shapes', 'geo() intersects $1', s.geom))
                           FROM shapes s WHERE fid <= 20""",
    )
    assert joined == column(
        db,
        """SELECT (SELECT sum(simfil_match(o.geom, 'geo() intersects $1', s.geom)) FROM shapes o)
                                   FROM shapes s WHERE fid <= 20""",
    )


def test_mistakes_name_their_cause(db):
    with pytest.raises(
        sqlite3.Error, match="no layer 'shape'; the layers are 'attributes', 'curves'"
    ):
        ids(db, 'shape')
    with pytest.raises(sqlite3.Error, match='no GeoPackage'):
        ids(connect(), 'shapes')
    db.execute('UPDATE unindexed SET geom = substr(geom, 1, 20) WHERE fid = 7')
    with pytest.raises(sqlite3.Error, match="feature 7 of layer 'unindexed'.*truncated"):
        ids(db, 'unindexed', 'geo()')


def test_describe_reads_a_layer(db):
    row = db.execute(
        "SELECT * FROM simfil_describe('shapes') WHERE path = 'properties.nested.list.*'"
    ).fetchone()
    assert row == ('properties.nested.list.*', 'int', 600, 0, 599, 0)


def test_gdal_reads_back_what_was_collected(db, package, tmp_path):
    path = tmp_path / 'out.geojson'
    path.write_text(
        one(db, "SELECT simfil_collect(feature) FROM simfil_features('shapes', 'properties.even')")
    )
    assert gdal_features(path) == gdal_features(package, 'shapes', '-where', 'even = 1')


def test_lookups_by_fid(db):
    sql = "SELECT fid FROM simfil_features('shapes', 'properties.even') f WHERE "
    assert column(db, sql + 'fid IN (3, 4, 5.0, 9999)') == [3, 5]
    assert column(db, sql + 'fid = 3 OR (fid = 5 AND feature IS NOT NULL)') == [3, 5]
    # Only a lookup gets past the damage in another row.
    db.execute("UPDATE unindexed SET geom = x'00' WHERE fid = 1")
    assert column(db, "SELECT fid FROM simfil_features('unindexed', 'id') WHERE fid = 2") == [2]


def test_keys_of_other_integer_types_and_inserting_while_reading(db):
    db.executescript("""
        CREATE TABLE big(fid BIGINT PRIMARY KEY, x); INSERT INTO big VALUES (50, 1), (70, 2);
        CREATE TABLE grows(fid INTEGER PRIMARY KEY, x); INSERT INTO grows(x) VALUES (1), (2);
        CREATE VIEW shifted AS SELECT fid + 100 AS fid, x FROM big;
        INSERT INTO gpkg_contents(table_name, data_type)
            VALUES ('big', 'attributes'), ('grows', 'attributes'), ('shifted', 'attributes');
        INSERT INTO grows(x) SELECT fid FROM simfil_features('grows') LIMIT 100;""")
    assert [ids(db, name) for name in ('big', 'shifted')] == [[50, 70], [150, 170]]
    assert ids(db, 'grows') == [1, 2, 3, 4]
    db.execute("INSERT INTO big VALUES (NULL, 3)")
    with pytest.raises(sqlite3.Error, match='not an integer'):
        ids(db, 'big')
