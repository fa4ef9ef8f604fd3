"""simfil_table"""
import json
import random
import sqlite3

import pytest

from support import ROOT, column, connect, one

ROAD = (ROOT / 'examples/road.json').read_text()
QUERIES = ['speed', '$.name', 'modes', 'modes.*', '@index', 'width * $1', 'avg($.lanes.*.width)',
           '_', 'missing', 'closed', '{s: speed}', 'length($.geometry)', '$1', '@path']


def test_a_column_is_simfil_value_on_its_row(db):
    rng = random.Random(1)
    for _ in range(40):
        rows = rng.choice(['lanes.*', '**', 'lanes.*.{speed: width}'])
        queries = rng.sample(QUERIES, 4)
        columns = ', '.join(f"c{n} = '{query}'" for n, query in enumerate(queries))
        db.execute(f"CREATE VIRTUAL TABLE temp.t USING simfil_table('{rows}', {columns})")
        wanted = [tuple(one(db, 'SELECT simfil_value(?, ?, ?)', ROAD,
                            f'select({rows}, {n}).({query})', factor) for query in queries)
                  for factor in (2, 3)
                  for n in range(one(db, 'SELECT count(*) FROM simfil_each(?, ?)', ROAD, rows))]
        assert db.execute('SELECT t.* FROM (VALUES (2), (3)), t(?, column1)',
                          [ROAD]).fetchall() == wanted, (rows, queries)
        db.execute('DROP TABLE t')


@pytest.mark.parametrize('declared', ['INTEGER', 'unsigned big int', 'VARCHAR(10)', 'TEXT', 'REAL',
                                      'DOUBLE PRECISION', 'DECIMAL(10, 2)', 'BOOLEAN', 'BLOB', ''])
def test_a_type_gives_the_affinity_of_a_real_column(db, declared):
    document = json.dumps([1, -2.0, 2.5, 1e20, True, '7', ' 7 ', '7.0', '+1e3', '.5', '0x10', '7 m',
                           '', '9223372036854775808', '-9223372036854775807', [1], '1.', '-'])
    db.execute(f"CREATE VIRTUAL TABLE t USING simfil_table('*', v {declared} = '_')")
    db.execute(f'CREATE TABLE plain(v {declared})')
    db.execute("INSERT INTO plain SELECT value FROM simfil_each(?, '*')", [document])
    assert column(db, 'SELECT quote(v) FROM t(?)', document) == column(
        db, 'SELECT quote(v) FROM plain')


def test_it_lives_in_a_stored_schema(tmp_path):
    connect(tmp_path / 'a.db').executescript("""
        CREATE TABLE roads(doc);
        CREATE TABLE log(speed);
        CREATE VIRTUAL TABLE l USING simfil_table('lanes.*', speed, "it's ""odd"" = x", [not],
            label TEXT /* any */ = '''lane '' + @index');
        ALTER TABLE l RENAME TO lanes;
        CREATE VIEW all_lanes AS SELECT l.* FROM roads, lanes(roads.doc) l;
        CREATE TRIGGER note AFTER INSERT ON roads BEGIN
            INSERT INTO log SELECT speed FROM lanes(new.doc);
        END;
        VACUUM""")
    db = connect(tmp_path / 'a.db')
    db.execute('PRAGMA trusted_schema = OFF')
    db.execute('INSERT INTO roads VALUES (?), (NULL)',
               [json.dumps({'lanes': [{'speed': 5, 'it\'s "odd" = x': 1, 'not': 2}]})])
    assert db.execute('SELECT * FROM all_lanes, log').fetchall() == [(5, 1, 2, 'lane 0', 5)]
    with pytest.raises(sqlite3.Error, match='may not be modified'):
        db.execute("DELETE FROM lanes WHERE simfil_json = '{}'")


def test_only_the_columns_that_are_read_are_computed(db):
    db.execute("CREATE VIRTUAL TABLE t USING simfil_table('*', good = '_', bad = '_ / 0')")
    assert column(db, "SELECT good FROM t('[1, 2]')") == [1, 2]
    with pytest.raises(sqlite3.Error, match="in the column 'bad'.*zero"):
        column(db, "SELECT bad FROM t('[1, 2]')")


@pytest.mark.parametrize('arguments, cause', [
    ("'*'", 'at least one column'),
    ("lanes, a", 'a query for the rows, in single quotes'),
    ("'* +', a", r'expected a value'),
    ("'*', a, speed = 'x >'", "column 'speed': expected a value"),
    ("'*', speed = x.y", "column 'speed'.*single quotes"),
    ("'*', speed INTEGER NOT NULL", "column 'speed'"),
    ("'*', speed INT PATH '$.a'", "column 'speed'"),
    ("'*', speed HIDDEN", "column 'speed'"),
    ("'*', a.b", "column 'a'"),
    ("'*', a, A = 'b'", "column 'A' is defined twice"),
    ("'*', simfil_1", "column 'simfil_1'"),
])
def test_a_bad_definition_fails_at_create(db, arguments, cause):
    with pytest.raises(sqlite3.Error, match=cause):
        db.execute(f'CREATE VIRTUAL TABLE t USING simfil_table({arguments})')
    assert column(db, 'SELECT name FROM sqlite_master') == []
