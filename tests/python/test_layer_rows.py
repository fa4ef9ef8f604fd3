"""A layer's row, read where it lies, is the same document as its Feature's text."""
import json
import random
import sqlite3

import pytest

from shapes import random_wkt
from support import column, connect, one

STEPS = ['*', '**', 'properties', 'geometry', 'coordinates', 'j', 'k', 'a', 'b', 'list', 'flag',
         'raw', 'id', 'type', 'crs', 'site', '@parent', '($)', '(_[1])', '(_[-1])', 'geo()']
VIEWS = ['{}', '{}.@path', '{}.@key', '{}.@level', '#({})', '{}.(_ as string)', 'keys({})',
         '{}.(_ == $.properties.j)', '{}.@kind']


def random_json(rng, depth=3):
    kind = rng.randrange(6 if depth else 4)
    if kind < 4:
        return rng.choice([None, True, 1, 2.5, 'ü"', ''])
    items = [random_json(rng, depth - 1) for _ in range(rng.choice([0, 1, 2, 3]))]
    return items if kind == 4 else dict(zip(rng.sample(['a', 'b', 'list'], 3), items))


def make_layer(rng, srs_id):
    db = connect()
    db.executescript(f"""
        CREATE TABLE gpkg_contents AS SELECT 't' AS table_name, 'features' AS data_type;
        CREATE TABLE gpkg_geometry_columns AS
            SELECT 't' AS table_name, 'geom' AS column_name, {srs_id} AS srs_id;
        CREATE TABLE t(a, j JSON, site INTEGER PRIMARY KEY, geom, flag BOOLEAN, raw, k JSON)""")
    for _ in range(12):
        db.execute('INSERT INTO t VALUES (?, ?, NULL, simfil_gpkg(?), ?, ?, ?)', [
            rng.choice([None, 1, 0.1, 'x', 9e999]), json.dumps(random_json(rng)),
            rng.choice([None, 'POINT M (1 2 3)', random_wkt(rng, 3, (0, 0))]), rng.randrange(3),
            rng.randbytes(2), rng.choice(['{a: 1}', 'no JSON', b'[1.50]', str(list(range(300)))])])
    return db


@pytest.mark.parametrize('srs_id', [0, 2056])
def test_every_path_gives_what_it_gives_on_the_text(srs_id):
    rng = random.Random(srs_id)
    db = make_layer(rng, srs_id)
    features = db.execute("SELECT fid, feature FROM simfil_features('t')").fetchall()
    compared = 0
    for _ in range(1500):
        path = '.'.join([rng.choice(['_', 'properties', '**']),
                         *rng.choices(STEPS, k=rng.randint(0, 3))])
        query = f'array(try({rng.choice(VIEWS).format(path)})) as string'
        fid, feature = rng.choice(features)
        wanted = one(db, 'SELECT simfil_value(?, ?)', feature, query)
        compared += len(wanted) > 4
        assert column(db, "SELECT fid FROM simfil_features('t', ?, ?, ?)",
                      f'id == $1 and ({query}) == $2', fid, wanted) == [fid], (query, feature)
    assert compared > 400


def test_only_what_the_query_needs_is_read():
    db = make_layer(random.Random(1), 4326)
    db.execute("UPDATE t SET geom = x'4750', raw = CAST(x'ff' AS TEXT), a = 1")
    read = set()
    db.set_authorizer(lambda action, table, name, *_: read.add((table, name)) or sqlite3.SQLITE_OK)
    assert one(db, "SELECT count(*) FROM simfil_features('t', 'properties.a + 1 == 2')") == 12
    assert {name for table, name in read if table == 't' and name} == {'site', 'a'}
    for query, cause in (('geo()', 'malformed geometry blob'), ('properties.* == 7', 'UTF-8')):
        with pytest.raises(sqlite3.Error, match=f"feature 1 of layer 't'.*{cause}"):
            one(db, "SELECT count(*) FROM simfil_features('t', ?)", query)
