"""Layers that simfil_save_layer writes, as GDAL and simfil_features read them."""
import json
import sqlite3
from contextlib import closing

import pytest

from support import ROOT, column, connect, one, run_tool

POINT = {'type': 'Point', 'coordinates': [8.5, 47.5]}
NUMBERS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {}) '
OVERFLOW = 'abs(-9223372036854775807 - {})'


@pytest.fixture
def path(tmp_path):
    return tmp_path / 'saved.gpkg'


@pytest.fixture
def db(path):
    with closing(connect(path)) as connection:
        yield connection


def feature(properties=None, geometry=POINT, **members):
    return {'type': 'Feature', 'properties': properties or {}, 'geometry': geometry, **members}


def save(db, items, layer='t'):
    return one(db, 'SELECT simfil_save_layer(?, value) FROM json_each(?)', layer, json.dumps(items))


def read(db, layer='t'):
    return [json.loads(text)
            for text in column(db, 'SELECT feature FROM simfil_features(?)', layer)]


def types(db):
    return dict(db.execute("SELECT name, type FROM pragma_table_info('t')"))


def validate(path):
    result = run_tool('/usr/bin/python3', '-m', 'osgeo_utils.samples.validate_gpkg', path,
                      check=False)
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_file_becomes_a_layer_that_gdal_searches(db, path):
    source = ROOT / 'examples/places.geojson'
    given = json.loads(source.read_text())['features']
    assert one(db, "SELECT simfil_save_layer('t', doc) FROM simfil_read(?)",
               str(source)) == len(given)
    validate(path)
    for saved, original in zip(read(db), given, strict=True):
        assert saved['geometry'] == original['geometry']
        assert saved['properties'] == dict.fromkeys(saved['properties']) | original['properties']
    found = run_tool('ogrinfo', '-spat', 8.5, 47.3, 8.6, 47.4, path, 't').stdout
    assert 'Zürich' in found and 'Zermatt' not in found


def test_columns_are_typed_and_lose_nothing(db, path):
    columns = {'int': ([1, 2**63 - 1], 'INTEGER'), 'real': ([1, 0.1], 'REAL'),
               'bool': ([True, False], 'BOOLEAN'), 'text': (['007', 'a\0b'], 'TEXT'),
               'none': ([None, None], 'TEXT'), 'wide': ([2**53 + 1, 0.5], 'TEXT'),
               'long': ([10**30 + 1, 1], 'TEXT'), 'mixed': (['1', 1], 'TEXT'),
               'flag': ([True, 1], 'TEXT'), 'nested': ([{'a': [1, None]}, []], 'TEXT')}
    rows = [{name: values[row] for name, (values, _) in columns.items()} for row in (0, 1)]
    save(db, [feature(row) for row in rows])
    assert types(db) == {'fid': 'INTEGER', 'geom': 'POINT',
                         **{name: kind for name, (_, kind) in columns.items()}}
    assert [saved['properties'] for saved in read(db)] == rows
    assert read(db)[0]['properties']['flag'] is True
    validate(path)


def test_names_stay_text(db, path):
    layer = 'a "b"; {0} \'c\'.d'
    properties = {'fid': 'x', 'GEOM': 1, '': 2, 'x" INT); --': 3, 'a': 4, 'a_2': 5}
    save(db, [feature(properties | {'A': 6})], layer)
    assert read(db, layer) == [feature(properties | {'A_3': 6}, id=1)]
    assert 'A_3 (Integer64) = 6' in run_tool('ogrinfo', '-al', path).stdout
    validate(path)


@pytest.mark.parametrize('ids, expected', [
    ([7, 0], [(0, {}), (7, {})]),
    ([7, 7], [(1, {'id': 7}), (2, {'id': 7})]),
    ([7, None], [(1, {'id': 7}), (2, {'id': None})]),
    (['a', -1], [(1, {'id': 'a'}), (2, {'id': -1})])])
def test_ids_become_keys_or_a_column(db, ids, expected):
    save(db, [feature(id=each) for each in ids])
    assert [(saved['id'], saved['properties']) for saved in read(db)] == expected


@pytest.mark.parametrize('shapes, expected', [
    (['POINT (1 2)', 'MULTIPOINT (3 4)'], ('MULTIPOINT', 0, 0, 4326, 1, 2, 3, 4)),
    (['POINT Z (1 2 3)', 'LINESTRING (0 0, 1 1)'], ('GEOMETRY', 2, 0, 4326, 0, 0, 1, 2)),
    (['POINT ZM (500 600 3 4)', 'POINT EMPTY'], ('POINT', 1, 1, -1, 500, 600, 500, 600)),
    (['SRID=2056;POINT (5 6)'], ('POINT', 0, 0, 2056, 5, 6, 5, 6)),
    (['SRID=4979;GEOMETRYCOLLECTION (POINT (5 6))'],
     ('GEOMETRYCOLLECTION', 0, 0, 4979, 5, 6, 5, 6)),
    ([None], ('GEOMETRY', 0, 0, 4326, None, None, None, None))])
def test_the_catalogue_describes_the_geometries(db, path, shapes, expected):
    save(db, shapes)
    assert db.execute(
        'SELECT geometry_type_name, z, m, srs_id, min_x, min_y, max_x, max_y '
        'FROM gpkg_geometry_columns NATURAL JOIN gpkg_contents').fetchall() == [expected]
    validate(path)


def test_a_layer_of_the_same_file_is_copied_with_its_uncoded_system(path):
    run_tool('ogr2ogr', path, ROOT / 'examples/places.geojson', '-nln', 'places',
             '-t_srs', '+proj=laea +lat_0=47 +lon_0=8 +datum=WGS84')
    with closing(connect(path)) as db:
        db.execute("ATTACH ':memory:' AS other")
        for layer in ('t', 'other.u'):
            one(db, "SELECT simfil_save_layer(?, feature) FROM simfil_features('places')", layer)
            assert read(db, layer) == read(db, 'places')
        assert one(db, 'SELECT count(DISTINCT srs_id) FROM main.gpkg_contents') == 1
    validate(path)


def test_the_triggers_keep_the_rtree_current(db):
    save(db, ['POINT (1 1)', 'POINT (2 2)', 'POINT (3 3)', 'POINT (4 4)', 'POINT (5 5)'])
    db.executescript("""
        INSERT INTO t(geom) VALUES (simfil_gpkg('POINT (6 6)'));
        UPDATE t SET geom = simfil_gpkg('POINT (9 9)') WHERE fid = 1;
        UPDATE t SET geom = NULL WHERE fid = 2;
        UPDATE t SET fid = 30 WHERE fid = 3;
        UPDATE t SET fid = 40, geom = NULL WHERE fid = 4;
        DELETE FROM t WHERE fid = 5;""")
    assert dict(db.execute('SELECT id, minx FROM rtree_t_geom')) == {1: 9, 6: 6, 30: 3}


def test_no_rows_make_no_layer(db, path):
    assert save(db, []) == 0
    assert path.read_bytes() == b''


def test_each_group_is_a_layer(db, path):
    assert column(db, NUMBERS.format(5) + "SELECT simfil_save_layer('g' || (i % 3), 'POINT (1 2)') "
                  'FROM n GROUP BY i % 3 HAVING i % 3 < 2') == [1, 2]
    assert column(db, 'SELECT table_name FROM gpkg_contents ORDER BY 1') == ['g0', 'g1']
    validate(path)


@pytest.mark.parametrize('in_transaction', [False, True])
@pytest.mark.parametrize('select, message', [
    ("simfil_save_layer('OLD', 'POINT (1 2)') FROM n", 'is taken'),
    ("simfil_save_layer('gpkg_x', 'POINT (1 2)') FROM n", 'start with gpkg_'),
    ("simfil_save_layer(NULL, 'POINT (1 2)') FROM n", 'name as text'),
    ("simfil_save_layer('t' || i, 'POINT (1 2)') FROM n", 'GROUP BY'),
    ("simfil_save_layer('t', 'POINT (1 2)') FROM n GROUP BY i", 'is taken'),
    ("simfil_save_layer('t', iif(i < 3, 'POINT (1 2)', '{}')) FROM n", 'neither'),
    ("simfil_save_layer('t', iif(i < 3, '', 'SRID=2056;') || 'POINT (1 2)') FROM n", 'cannot mix'),
    ("simfil_save_layer('t', 'SRID=2;POINT (1 2)') FROM n", 'unknown to PROJ'),
    (f"simfil_save_layer('t', 'POINT (1 2)') FROM n WHERE {OVERFLOW.format('(i = 3)')}",
     'overflow'),
    (f"simfil_save_layer('t', 'POINT (1 2)'), {OVERFLOW.format('min(i)')} FROM n", 'overflow')])
def test_an_error_leaves_the_file_as_it_was(db, in_transaction, select, message):
    if in_transaction:
        db.execute('BEGIN')
    db.execute('CREATE TABLE old(x)')
    with pytest.raises(sqlite3.OperationalError, match=message):
        db.execute(NUMBERS.format(3) + 'SELECT ' + select).fetchall()
    assert db.in_transaction == in_transaction
    assert column(db, 'SELECT name FROM sqlite_master') == ['old']
    assert one(db, 'PRAGMA application_id') == 0
    assert save(db, [POINT]) == 1


@pytest.mark.parametrize('by_flag', [False, True])
def test_an_interrupt_at_any_moment_saves_all_or_nothing(by_flag):
    def calls_with_interrupt_at(moment, is_last=False):
        calls = 0

        def progress():
            nonlocal calls
            calls += 1
            return calls == moment and (db.interrupt() if by_flag else True)

        with closing(connect()) as db:
            assert column(db, 'SELECT name FROM sqlite_master') == []
            db.set_progress_handler(progress, 5)
            try:
                saved = save(db, [POINT] * 3)
            except sqlite3.OperationalError:
                saved = 0
            db.set_progress_handler(None, 0)
            assert not db.in_transaction, moment
            # SQLite asks the handler once more after a statement has committed.
            if saved or (is_last and column(db, 'SELECT name FROM sqlite_master')):
                assert len(read(db)) == 3, moment
            else:
                assert column(db, 'SELECT name FROM sqlite_master') == [], moment
        return calls

    total = calls_with_interrupt_at(0)
    assert total > 50
    for moment in range(1, total + 1):
        calls_with_interrupt_at(moment, moment == total)


def test_the_time_limit_stops_the_writing(db):
    one(db, "SELECT simfil_limit('milliseconds', 20)")
    with pytest.raises(sqlite3.OperationalError, match='millisecond'):
        one(db, NUMBERS.format(50_000) + "SELECT simfil_save_layer('t', 'POINT (1 2)') FROM n")
    assert not db.in_transaction
    assert column(db, 'SELECT name FROM sqlite_master') == []


def test_a_reader_that_blocks_the_commit_is_an_error(db, path):
    db.executescript('CREATE TABLE old(x); PRAGMA busy_timeout = 0')
    with closing(connect(path)) as reader:
        reader.executescript('BEGIN; SELECT * FROM old')
        with pytest.raises(sqlite3.OperationalError, match='locked'):
            save(db, [POINT])
    assert column(db, 'SELECT name FROM sqlite_master') == ['old']


@pytest.mark.parametrize('end, layers', [('COMMIT', 1), ('ROLLBACK', 0)])
def test_the_users_transaction_decides(db, end, layers):
    db.execute('BEGIN')
    save(db, [POINT])
    db.execute(end)
    assert one(db, "SELECT count(*) FROM sqlite_master WHERE name = 't'") == layers


@pytest.mark.parametrize('script, message', [
    ('CREATE VIEW v AS {}; SELECT * FROM v', 'unsafe use'),
    ('CREATE TABLE log AS {}', 'plain SELECT'),
    ("SELECT simfil_limit('files', 0); {}", "'files' is 0"),
    ('PRAGMA user_version = 3; {}', 'user_version')])
def test_refusals(db, script, message):
    with pytest.raises(sqlite3.OperationalError, match=message):
        db.executescript(script.format("SELECT simfil_save_layer('t', 'POINT (1 2)')"))


@pytest.mark.parametrize('properties, message', [
    ({f'p{n}': n for n in range(40_000)}, 'different properties'),
    ({'a\0b': 1}, 'zero character'),
    ([1], 'must be an object')])
def test_properties_that_cannot_be_columns(db, properties, message):
    with pytest.raises(sqlite3.OperationalError, match=message):
        save(db, [feature(properties)])
