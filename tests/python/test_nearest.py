"""The shortcuts of simfil_nearest: a bound on the distance, and views in flat memory."""
import json
import random
import sqlite3
import sys

import pytest

from support import ROOT, column, connect, one, run_tool

LAYERS = ['t', 'plain', 'viewed', 'indexed', 'keyless']


def make_layers(db, count, srs_id=4326, padding=0):
    """Points that often coincide: as tables with and without an R-tree, and as views."""
    db.executescript(f"""
        CREATE TABLE gpkg_contents AS SELECT value AS table_name, 'features' AS data_type
            FROM json_each('{json.dumps(LAYERS)}');
        CREATE TABLE gpkg_geometry_columns AS
            SELECT table_name, 'geom' AS column_name, {srs_id} AS srs_id FROM gpkg_contents;
        CREATE TABLE t(fid INTEGER PRIMARY KEY, geom, n);
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {count})
        INSERT INTO t SELECT i, simfil_gpkg(
            printf('POINT (%f %f)', i * 37 % 19 / 100.0, i * 91 % 23 / 100.0), {srs_id}), i FROM n;
        CREATE TABLE plain(fid INTEGER PRIMARY KEY, geom, n);
        INSERT INTO plain SELECT * FROM t;
        CREATE VIEW viewed AS SELECT fid / 2 AS fid, geom, n, hex(zeroblob({padding})) AS pad
            FROM t;
        CREATE VIEW indexed AS SELECT * FROM t;
        CREATE VIEW keyless AS SELECT geom, n, hex(zeroblob({padding})) AS pad FROM t""")
    for name in ('t', 'indexed'):
        db.executescript(f"""
            CREATE VIRTUAL TABLE rtree_{name}_geom USING rtree(id, minx, maxx, miny, maxy);
            INSERT INTO rtree_{name}_geom
                SELECT fid, ST_MinX(geom), ST_MaxX(geom), ST_MinY(geom), ST_MaxY(geom) FROM t""")


@pytest.mark.parametrize('srs_id', [4326, 0])
@pytest.mark.parametrize('layer', LAYERS)
def test_a_bound_of_any_type_gives_the_rows_of_the_plain_test(db, layer, srs_id):
    make_layers(db, 120, srs_id)
    call = f"simfil_nearest('{layer}', 'POINT (0.05 0.07)')"
    db.execute('CREATE TABLE every(fid INTEGER, feature, distance REAL)')
    db.execute(f'INSERT INTO every SELECT * FROM {call}')
    distances = column(db, 'SELECT distance FROM every')
    bounds = [None, 0, -0.0, -0.5, 1, 3000, 2 ** 63 - 1, 9e999, -9e999, '', '.', 'inf', '-1',
              '1.2.3', '3000', ' 3000 ', '3e3', '3000 m', '0.1', b'1', b'', *distances[::30],
              *map(repr, distances[::30])]
    rng = random.Random(2)
    for test in ['distance < ?1', 'distance <= ?1', 'distance = ?1', '?1 >= distance',
                 'distance BETWEEN ?2 AND ?1', 'distance IN (?1, ?2)', 'distance > ?1',
                 'distance < ?1 AND distance <= ?2', 'distance < ?1 OR distance = ?2',
                 '(distance, fid) < (?1, 50)', 'distance < CAST(?1 AS TEXT)']:
        for bound in bounds:
            found, wanted = (
                db.execute(f'SELECT *, ?2 FROM {source} WHERE {test}', pair).fetchall()
                for pair in [(bound, rng.choice(bounds))] for source in (call, 'every'))
            assert found == wanted, (test, bound)


@pytest.mark.parametrize('layer', ['t', 'indexed'])
def test_what_lies_beyond_a_bound_is_not_read(db, layer):
    make_layers(db, 500)
    db.execute("UPDATE t SET geom = x'4750' WHERE ST_MinX(geom) > 0.1")
    db.execute('CREATE TABLE here AS SELECT geom, 1500 AS radius FROM plain '
               'WHERE ST_MinX(geom) = 0')
    join = 'SELECT count(*) FROM here a, simfil_nearest(?, a.geom) b WHERE '
    for test in ('b.distance < a.radius', "b.distance <= '1500'", 'b.distance = 0',
                 'b.distance BETWEEN 1 AND 1500'):
        assert one(db, join + test, layer) == one(db, join + test, 'plain') > 0
    with pytest.raises(sqlite3.Error, match='malformed'):
        one(db, join + '+b.distance < 1500', layer)


@pytest.mark.parametrize('layer', ['viewed', 'keyless'])
def test_a_large_view_comes_whole_and_in_order(db, layer):
    make_layers(db, 3000, padding=2000)
    measured = db.execute("SELECT *, simfil_value(feature, 'distance_m(_, point(0.05, 0.07))') "
                          'FROM simfil_features(?)', [layer]).fetchall()
    found = db.execute("SELECT * FROM simfil_nearest(?, 'POINT (0.05 0.07)')", [layer]).fetchall()
    assert found == sorted(measured, key=lambda row: (row[2], row[0]))


def test_a_statement_does_not_find_the_rows_that_it_writes(db):
    make_layers(db, 3000, padding=2000)
    db.execute("INSERT INTO t(geom) SELECT simfil_gpkg('POINT (9 9)') "
               "FROM simfil_nearest('viewed', 'POINT (0 0)') WHERE length(feature)")
    assert one(db, 'SELECT count(*) FROM t') == 6000


@pytest.mark.skipif(sys.platform != 'linux', reason='reads the peak from /proc')
def test_a_view_takes_flat_memory(tmp_path):
    make_layers(connect(tmp_path / 'a.gpkg'), 5000, padding=10_000)
    program = """
import re, sys, support
def peak(): return int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])
db = support.connect(sys.argv[1])
before = peak()
size = support.one(db, "SELECT sum(length(feature)) FROM simfil_nearest('viewed', 'POINT (0 0)')")
print(size, (peak() - before) * 1024)"""
    size, growth = map(int, run_tool(sys.executable, '-c', program, tmp_path / 'a.gpkg',
                                     cwd=ROOT / 'tests/python').stdout.split())
    assert size > 100e6 and growth < size / 4
