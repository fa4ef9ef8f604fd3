"""A host that runs its visitors' SQL under a time limit, as Datasette does."""
import random
import re
import sqlite3
import threading
import time

import pytest

from support import EXTENSION, ROOT, connect, one

# Without the time limit, these would run for hours.
ENDLESS = 'count(range(1, 1e15)...)'
NUMBERS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)'
SLOW = [
    f"SELECT simfil_value('0', '{ENDLESS}')",
    f"SELECT simfil_value('0', 'try({ENDLESS}, 0)')",
    f"SELECT simfil_replace('[0]', '*', '{ENDLESS}')",
    f"SELECT simfil_diagnose('0', '{ENDLESS}')",
    "SELECT * FROM simfil_each('0', '(range(1, 1e15)...){_ < 0}')",
    f"SELECT * FROM docs_index('{ENDLESS}')",
    "SELECT * FROM unpacked('[0]')",
    "SELECT simfil_match(json_quote(printf('%.2000c', 'a')), '_ =~ \"(a|aa)*(?<!a)\"')",
    "SELECT * FROM simfil_describe('endless', 'doc')",
    "SELECT * FROM simfil_features('endless', 'properties.doc == \"none\"')",
    "SELECT * FROM simfil_nearest('endless', 'POINT (0 0)')",
]


@pytest.fixture
def host():
    db = connect()
    db.executescript(f"""
        CREATE TABLE docs(id INTEGER PRIMARY KEY, doc);
        INSERT INTO docs VALUES (1, '{{"a": 1}}');
        CREATE VIRTUAL TABLE docs_index USING simfil_index(docs, doc);
        CREATE VIRTUAL TABLE unpacked USING simfil_table('*', n = '{ENDLESS}');
        CREATE VIEW endless AS {NUMBERS} SELECT i AS fid, '1' AS doc, NULL AS geom FROM n;
        CREATE TABLE gpkg_contents AS SELECT 'endless' AS table_name, 'features' AS data_type;
        CREATE TABLE gpkg_geometry_columns AS
            SELECT 'endless' AS table_name, 'geom' AS column_name, 4326 AS srs_id;
        SELECT simfil_limit('steps', 1e18), simfil_limit('regex_steps', 1e18);
        SELECT simfil_limit('milliseconds', 100), simfil_limit('files', 0);
        SELECT simfil_limit('locked', 1);
        PRAGMA query_only = ON""")
    return db


@pytest.mark.parametrize('sql', SLOW)
def test_a_slow_call_ends_and_the_connection_goes_on(host, sql):
    with pytest.raises(sqlite3.OperationalError, match='limit of 100 milliseconds'):
        host.execute(sql).fetchall()
    assert one(host, "SELECT simfil_value(doc, 'a') FROM docs") == 1


def test_each_row_has_its_own_time_so_the_hosts_handler_has_the_last_word(host):
    rows = []
    host.set_progress_handler(lambda: len(rows) >= 300, 100)
    with pytest.raises(sqlite3.OperationalError, match='interrupted'):
        rows.extend(host.execute(
            "SELECT * FROM simfil_each('0', '(range(1, 1e15)...){_ % 10000 == 0}')"))


@pytest.mark.parametrize('sql', [
    'CREATE VIRTUAL TABLE i USING simfil_index(t, doc)',
    "SELECT simfil_json('a = [' || group_concat(doc) || ']', 'toml') FROM t",
    "SELECT simfil_svg('MULTIPOINT (' || points || ')') FROM "
    "(SELECT group_concat(doc || ' 1') AS points FROM t)"])
def test_long_work_in_small_pieces_ends_too(db, sql):
    db.executescript(f"""CREATE TABLE t(id INTEGER PRIMARY KEY, doc);
        INSERT INTO t {NUMBERS} SELECT i, i || '' FROM n LIMIT 300000;
        SELECT simfil_limit('milliseconds', 1)""")
    with pytest.raises(sqlite3.OperationalError, match='limit of 1 milliseconds'):
        db.execute(sql).fetchall()


@pytest.mark.parametrize('path', [ROOT / 'examples/road.json', ROOT / 'examples/*', '-', 'absent'])
def test_no_file_is_read_or_found(host, path):
    with pytest.raises(sqlite3.Error, match="'files' is 0"):
        one(host, 'SELECT * FROM simfil_read(?)', str(path))


@pytest.mark.parametrize('name, value', [
    ('steps', 5), ('memory', 5), ('regex_steps', 5), ('threads', 50), ('milliseconds', 0),
    ('FILES', 1), ('locked', 0)])
def test_no_setting_can_be_changed(host, name, value):
    before = one(host, 'SELECT simfil_limit(?)', name)
    host.load_extension(str(EXTENSION))
    with pytest.raises(sqlite3.Error, match='locked'):
        one(host, 'SELECT simfil_limit(?, ?)', name, value)
    assert one(host, 'SELECT simfil_limit(?, ?)', name, before) == before


def test_the_defaults_change_nothing(db):
    assert db.execute("SELECT simfil_limit('milliseconds'), simfil_limit('files'), "
                      "simfil_limit('locked')").fetchone() == (0, 1, 0)
    for name, value in ('files', 2), ('locked', -1), ('milliseconds', 0.5), ('steps', 0):
        with pytest.raises(sqlite3.Error, match=f"'{name}' must be"):
            one(db, 'SELECT simfil_limit(?, ?)', name, value)


@pytest.fixture
def metered():
    db = connect()
    db.executescript("""
        CREATE TABLE docs(id INTEGER PRIMARY KEY, doc);
        INSERT INTO docs VALUES (1, '{"a": 1}'), (2, '{"a": 2}');
        CREATE VIRTUAL TABLE docs_index USING simfil_index(docs, doc);
        SELECT simfil_limit('statement_milliseconds', 100)""")
    return db


@pytest.mark.parametrize('select', [
    "SELECT sum(simfil_value(i, 'count(range(1, 1000)...)')) FROM n",
    "SELECT sum(simfil_value(i, '_ + ' || i)) FROM n",
    "SELECT count(*) FROM n CROSS JOIN simfil_each(i, '_')",
    "SELECT sum(EXISTS (SELECT 1 FROM docs_index('a != $1', i))) FROM n",
    "SELECT count(*) FROM simfil_each('0', 'range(1, 1e15)...')",
    "SELECT sum(simfil_value(i, '_')) FROM n CROSS JOIN pragma_table_info('docs')",
    "SELECT simfil_value(i, '_') FROM n CROSS JOIN pragma_table_info('docs')",
    "SELECT simfil_json(i) FROM n"])
@pytest.mark.parametrize('open_cursors', [0, 20])
def test_a_statement_of_many_quick_calls_ends(metered, select, open_cursors):
    metered.execute("SELECT simfil_limit('locked', 1)")
    cursors = [metered.execute(f'SELECT {n} FROM docs') for n in range(open_cursors)]
    for _ in range(2):
        with pytest.raises(sqlite3.OperationalError, match="statement's .* 100 milliseconds"):
            metered.execute(f'{NUMBERS} {select}').fetchall()
        assert one(metered, "SELECT simfil_value('1', '_')") == 1
    assert [len(cursor.fetchall()) for cursor in cursors] == [2] * open_cursors


def test_each_run_of_each_statement_has_its_own_time(metered):
    metered.execute("SELECT simfil_limit('statement_milliseconds', 300)")
    work = "SELECT simfil_value(?, 'count(range(1, 200000 + _)...)')"
    end = time.monotonic() + 1
    for outer, in metered.execute(f"{NUMBERS} SELECT simfil_value(i, '_') FROM n"):
        assert one(metered, work, outer) == 200000 + outer
        metered.executescript(work.replace('?', '0'))
        if time.monotonic() > end:
            break


@pytest.mark.parametrize('query', ['buffer(geo($1), 0.001)', 'geo($1) intersects point(0.5, 0.5)'])
@pytest.mark.parametrize('cause', ['limit of 200 milliseconds', 'interrupted'])
def test_a_long_call_into_geos_is_stopped(db, query, cause):
    version = re.search(r'GEOS: (\d+)\.(\d+)', one(db, 'SELECT simfil_debug()'))
    if tuple(map(int, version.groups())) < (3, 14):
        pytest.skip('this GEOS cannot be interrupted for one connection')
    # The ring crosses itself a million times, which makes its repair slow.
    rng = random.Random(1)
    points = [f'{rng.random()} {rng.random()}' for _ in range(3000)]
    if cause == 'interrupted':
        threading.Timer(0.2, db.interrupt).start()
    else:
        one(db, "SELECT simfil_limit('milliseconds', 200)")
    sql = 'SELECT simfil_match(0, ?, ?)'
    start = time.thread_time()
    with pytest.raises(sqlite3.OperationalError, match=cause):
        one(db, sql, query, f"POLYGON (({', '.join(points + points[:1])}))")
    assert time.thread_time() - start < 2
    assert one(db, sql, query, 'POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))') == 1
