"""An index under seeded writes from several connections, which are stopped at every step."""
import json
import random
import signal
import sqlite3

import pytest

from support import column, connect, one
from test_index import command, start_writer

QUERIES = ['tenth == 3', 'n > 2500', 'tenth < 5 and tags.* == "t4"', 'name startswith "item 1"',
           'tenth != 2', 'n < 300 or tenth == 1', 'tags.* > "t2"']
FORMS = ['SELECT count(*) FROM {}', 'SELECT key, doc FROM {} ORDER BY +key',
         'SELECT key FROM {} ORDER BY key DESC LIMIT 20',
         'SELECT key, doc FROM {} WHERE key > {low} ORDER BY key LIMIT 20',
         'SELECT count(*) FROM {} WHERE key BETWEEN {low} AND {high}',
         'SELECT key FROM {} WHERE key <= {high} ORDER BY key DESC',
         'SELECT count(*) FROM (SELECT 1 FROM {} LIMIT 300)']
TABLES = {'rowid': '(id INTEGER PRIMARY KEY, doc, u)',
          'text': '(id TEXT PRIMARY KEY, doc, u) WITHOUT ROWID',
          'unique': '(id INTEGER PRIMARY KEY, doc, u UNIQUE)'}


def document(n):
    return json.dumps({'n': n, 'tenth': n % 10, 'name': f'item {n * 7919 % 10007}',
                       'tags': [f't{n % 7}', f'u{n % 1013}'], 'more': [n * k for k in range(9)]})


def make(path, table='rowid', rows=3000):
    db = connect(path)
    db.create_function('document', 1, document)
    db.executescript(f"""PRAGMA synchronous = OFF; CREATE TABLE t{TABLES[table]};
        {adding(0, rows)}; CREATE VIRTUAL TABLE i USING simfil_index(t, doc)""")
    return db


def adding(first, count):
    return f"""WITH RECURSIVE s(n) AS (SELECT {first} UNION ALL SELECT n + 1 FROM s LIMIT {count})
        INSERT OR REPLACE INTO t SELECT n, document(n), n FROM s"""


def assert_right(db, chance, rounds=4):
    for _ in range(rounds):
        query, form = chance.choice(QUERIES), chance.choice(FORMS)
        bounds = {'low': f"'{chance.randrange(3000)}'", 'high': f"'{chance.randrange(7000)}'"}
        scan = '(SELECT id AS key, doc FROM t WHERE simfil_match(doc, ?))'
        assert (db.execute(form.format('i(?)', **bounds), [query]).fetchall()
                == db.execute(form.format(scan, **bounds), [query]).fetchall()), (query, form)


def is_merging(db):
    """A merge takes the first blocks of its inputs."""
    return one(db, """SELECT count(*) FROM (SELECT segment FROM i_directory GROUP BY 1
                      HAVING min(block) > segment)""") > 0


def write_at_random(db, chance):
    first = chance.randrange(7000)
    db.execute(chance.choice([
        adding(first, chance.randrange(1, 300)), adding(first, 130),
        f'DELETE FROM t WHERE u BETWEEN {first} AND {first + 200}',
        f'UPDATE t SET doc = document(u + {first}) WHERE u % 20 = {first % 20}',
        f'UPDATE OR REPLACE t SET u = u + 1 WHERE u % 30 = {first % 30}']))


@pytest.mark.parametrize('table', TABLES)
def test_several_connections_write_and_read(tmp_path, table):
    chance = random.Random(table)
    connections = [make(tmp_path / 'a.db', table), connect(tmp_path / 'a.db')]
    connections[1].create_function('document', 1, document)
    connections[1].execute('PRAGMA synchronous = OFF')
    merging = 0
    for step in range(90):
        db = chance.choice(connections)
        db.execute('BEGIN')
        write_at_random(db, chance)
        assert_right(db, chance, 1)
        db.execute('ROLLBACK' if chance.random() < 0.2 else 'COMMIT')
        if step % 10 == 0:
            db.execute(chance.choice([f'CREATE TABLE other{step}(x)', 'VACUUM']))
        assert_right(chance.choice(connections), chance, 2)
        if is_merging(db):
            merging += 1
            command(db, 'check')
    assert merging > 0
    command(db, 'optimize')
    assert one(db, 'SELECT count(DISTINCT segment) FROM i_directory') == 1
    command(db, 'check')
    assert_right(db, chance, 20)


def until_merging(db):
    start = one(db, 'SELECT count(*) FROM t')
    for first in range(start, 3 * start, 128):
        db.execute(adding(first, 128))
        if first >= 2 * start - 256 and is_merging(db):
            return first + 128
    raise AssertionError('no merge was left open')


def test_an_interrupt_at_every_step_of_a_merge():
    chance, db = random.Random(1), make(':memory:')
    first, stops = until_merging(db), 0
    while is_merging(db):
        steps = iter(range(stops))
        db.set_progress_handler(lambda: next(steps, None) is None, 400)
        try:
            db.execute(adding(first, 128))
            first += 128
        except sqlite3.OperationalError as error:
            assert error.sqlite_errorname == 'SQLITE_INTERRUPT'
            stops += 1
        db.set_progress_handler(None, 0)
        assert_right(db, chance, 1)
    command(db, 'check')
    assert stops > 20


@pytest.mark.parametrize('name', ['refresh', 'optimize', 'rebuild'])
def test_a_time_limit_leaves_a_whole_index_to_commit(name):
    chance, db = random.Random(2), connect()
    db.create_function('document', 1, document)
    db.executescript(f"""CREATE TABLE t(id INTEGER PRIMARY KEY, doc, u);
        CREATE VIRTUAL TABLE i USING simfil_index(t, doc, refresh = manual); {adding(0, 5000)}""")
    for _ in range(6):
        db.executescript("SELECT simfil_limit('milliseconds', 1); BEGIN")
        try:
            command(db, name)
        except sqlite3.OperationalError as error:
            assert 'millisecond' in str(error)
        db.execute('COMMIT')
        db.execute("SELECT simfil_limit('milliseconds', 0)")
        command(db, 'check')
        assert_right(db, chance, 2)


def test_writes_succeed_under_any_time_limit():
    chance, db = random.Random(3), make(':memory:')
    db.execute("SELECT simfil_limit('milliseconds', 1)")
    db.execute('INSERT INTO t VALUES (-7, ?, -7)', [json.dumps(list(range(200_000)))])
    for _ in range(40):
        write_at_random(db, chance)
    db.execute("SELECT simfil_limit('milliseconds', 0)")
    command(db, 'check')
    assert_right(db, chance, 10)


@pytest.mark.parametrize('spare', [0, 7, 30, 61, 150])
def test_a_full_database_puts_upkeep_off_and_takes_deletes(spare):
    chance, db = random.Random(spare), make(':memory:')
    first = until_merging(db)
    db.execute(f"PRAGMA max_page_count = {one(db, 'PRAGMA page_count') + spare}")
    with pytest.raises(sqlite3.OperationalError, match='full'):
        for n in range(first, 99_999):
            db.execute('INSERT INTO t VALUES (?1, document(?1), ?1)', [n])
    command(db, 'check')
    db.execute('BEGIN')
    for n in chance.sample(range(first), first * 3 // 4):
        db.execute('DELETE FROM t WHERE id = ?', [n])
    db.execute('COMMIT')
    command(db, 'check')
    assert_right(db, chance, 10)


def test_a_kill_between_and_within_the_slices_of_a_merge(tmp_path):
    chance, db = random.Random(4), make(tmp_path / 'a.db', rows=6000)
    until_merging(db)
    kills = 0
    while is_merging(db):
        copy = 'INSERT INTO t(doc) SELECT doc FROM t WHERE id < {}'
        with start_writer(tmp_path / 'a.db', f"""PRAGMA cache_size = 1; {copy.format(128)};
                BEGIN; {copy.format(300)}; SELECT pause()""") as writer:
            assert writer.stdout.readline() == '\n'
            writer.kill()
            assert writer.wait() == -signal.SIGKILL
        kills += 1
        command(db, 'check')
        assert_right(db, chance)
    assert kills > 1


@pytest.mark.parametrize('order', ['', 'ORDER BY key', 'ORDER BY key DESC'])
@pytest.mark.parametrize('columns', ['key', 'key, doc'])
def test_a_program_writes_while_it_reads(columns, order):
    db = make(':memory:', rows=6000)
    wanted = column(db, 'SELECT id FROM t WHERE id % 10 = 3')
    seen = []
    for key, *_ in db.execute(f"SELECT {columns} FROM i('tenth == 3') {order}"):
        seen.append(key)
        db.execute('UPDATE t SET doc = document(? + 10) WHERE id = ?', [key, key])
        db.execute('INSERT INTO t(doc) VALUES (document(4))')
    assert sorted(seen) == wanted


def test_a_count_does_not_see_the_rows_that_replace_took():
    db = make(':memory:')
    count = "SELECT count(*) FROM i('tenth == 3')"
    db.executescript("""CREATE UNIQUE INDEX one_u ON t(u);
        INSERT OR REPLACE INTO t VALUES (9000, '{}', 3); DROP INDEX one_u""")
    assert one(db, count) == 299
    for _ in range(30):
        db.execute("UPDATE t SET doc = doc || ' ' WHERE id % 20 = 0")
        assert one(db, count) == 299
    command(db, 'check')
    assert 3 not in column(db, 'SELECT key FROM i_rows')


@pytest.mark.parametrize('script', [
    'CREATE UNIQUE INDEX by_u ON t(u); UPDATE OR REPLACE t SET u = 3 WHERE id = 4',
    """CREATE UNIQUE INDEX by_u ON t(u); UPDATE OR REPLACE t SET u = 3 WHERE id = 4;
       DROP INDEX by_u""",
    """CREATE TRIGGER stop AFTER DELETE ON t BEGIN SELECT RAISE(IGNORE); END;
       DELETE FROM t WHERE id = 3"""])
def test_a_count_does_not_see_a_row_that_a_later_schema_let_go(script):
    db = make(':memory:')
    assert one(db, "SELECT count(*) FROM i('tenth == 3')") == 300
    db.executescript(script)
    assert one(db, "SELECT count(*) FROM i('tenth == 3')") == 299
    assert column(db, "SELECT key FROM i('n == 3')") == []


@pytest.mark.parametrize('key', ['TEXT', ''])
@pytest.mark.parametrize('test', ['JOIN o ON key = n', 'WHERE key IN (SELECT n FROM o)'])
def test_a_join_of_numbers_with_text_keys_finds_the_matches_once(key, test):
    if 'WHERE' in test and sqlite3.sqlite_version_info < (3, 38):
        pytest.skip('an older SQLite hands over the values of an IN one by one')
    db = connect(':memory:')
    db.executescript(f'CREATE TABLE t(id {key} PRIMARY KEY, doc); CREATE TABLE o(n INTEGER)')
    db.executemany('INSERT INTO o VALUES (?)', [[n] for n in range(1000)])
    db.executemany('INSERT INTO t VALUES (?, ?)', [(str(n), document(n)) for n in range(1000)])
    db.executemany('INSERT INTO t VALUES (?, ?)',
                   [(odd, document(3)) for odd in ['07', '8.0', ' 9', 'x', None]])
    db.execute('CREATE VIRTUAL TABLE i USING simfil_index(t, doc)')
    scan = "(SELECT id AS key FROM t WHERE simfil_match(doc, 'tenth == 3'))"
    assert one(db, f'SELECT count(*) FROM {scan} {test}') == 103
    steps = []
    db.set_progress_handler(lambda: steps.append(1), 1000)
    assert one(db, f"SELECT count(*) FROM i('tenth == 3') {test}") == 103
    assert len(steps) < 200


def test_a_count_and_the_keys_read_no_document():
    db = make(':memory:')
    assert 'need no document' in one(db, "SELECT simfil_plan('i', 'tenth == 3')")
    db.executescript("UPDATE t SET doc = '{' WHERE id = 3; DELETE FROM i_changes")
    assert one(db, "SELECT count(*) FROM i('tenth == 3')") == 300
    assert one(db, "SELECT min(+key) FROM i('tenth == 3 and n < 100')") == 3


def test_a_rollback_under_a_reader_is_named():
    db = make(':memory:', rows=9000)
    db.execute('BEGIN')
    db.execute(adding(0, 9000))
    reader = db.execute("SELECT key FROM i('tenth == 3')")
    reader.fetchone()
    db.execute('ROLLBACK')
    with pytest.raises(sqlite3.Error, match='rollback'):
        reader.fetchall()


def test_retired_rows_and_a_full_table_of_paths_cause_no_scan():
    db = make(':memory:', rows=1000)
    db.execute('DELETE FROM t WHERE id < 450')
    command(db, 'refresh')
    assert one(db, "SELECT simfil_plan('i', 'n < 460')").endswith('test 10 of 550 rows')
    wide = {f'a{a}': {f'b{b}': 0 for b in range(1000)} for a in range(34)}
    db.execute('INSERT INTO t(doc) VALUES (?)', [json.dumps(wide)])
    db.executemany('INSERT INTO t(doc) VALUES (?)', [[f'{{"late{n}": 1}}'] for n in range(900)])
    command(db, 'refresh')
    assert 'then test 1 of' in one(db, "SELECT simfil_plan('i', 'n == 700')")
    assert len(column(db, "SELECT key FROM i('late77 == 1')")) == 1
    command(db, 'check')
