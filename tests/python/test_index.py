"""What breaks other indexes: each gives the right rows, or an error that says to rebuild."""
import json
import signal
import sqlite3
import subprocess
import sys

import pytest

from support import EXTENSION, ROOT, column, connect, one, run_tool

QUERIES = ['n == 7', 'n > 290', 'tags.* == "t3" and n < 50', 'n >= 0', 'not (n == 1)']
ADD = """WITH RECURSIVE n(i) AS (SELECT {} UNION ALL SELECT i + 1 FROM n WHERE i < {})
    INSERT INTO t(doc) SELECT json_object('n', i, 'tags', json_array('t' || (i % 9))) FROM n"""


def make(path, options=''):
    db = connect(path)
    db.execute('CREATE TABLE t(id INTEGER PRIMARY KEY, doc)')
    db.execute(ADD.format(1, 300))
    db.execute(f'CREATE VIRTUAL TABLE i USING simfil_index(t, doc{options})')
    return db


@pytest.fixture
def path(tmp_path):
    return tmp_path / 'indexed.db'


@pytest.fixture
def db(path):
    return make(path)


def command(db, name, index='i'):
    db.execute(f'INSERT INTO {index}(simfil_command) VALUES (?)', [name])


def assert_right(db, index='i', table='t', doc='doc', key='id'):
    for query in QUERIES:
        scan = f'SELECT {key}, {doc} FROM {table} WHERE simfil_match({doc}, ?) ORDER BY 1'
        assert (db.execute(f'SELECT * FROM {index}(?) ORDER BY 1', [query]).fetchall()
                == db.execute(scan, [query]).fetchall()), query


@pytest.mark.parametrize('pragma', ['trusted_schema = OFF', 'recursive_triggers = ON'])
@pytest.mark.parametrize('script', [
    "INSERT OR REPLACE INTO t SELECT id, json_set(doc, '$.n', 7) FROM t WHERE id % 2",
    "INSERT INTO t VALUES (7, '{}') ON CONFLICT DO UPDATE SET doc = '{\"n\":299}'",
    'UPDATE t SET rowid = rowid + 1000',
    'DELETE FROM t',
    f'BEGIN; DELETE FROM t; {ADD.format(5, 400)}; ROLLBACK',
    f'SAVEPOINT a; {ADD.format(1, 200)}; SAVEPOINT b; DELETE FROM t; ROLLBACK TO b; RELEASE a',
    'DELETE FROM t WHERE id % 3 = 0; VACUUM',
    "INSERT INTO t(doc) SELECT doc FROM i('n > 250')",
    "DELETE FROM t WHERE id IN (SELECT key FROM i('n < 200'))",
    "UPDATE t SET doc = (SELECT doc FROM i('n == $1', t.id + 1))",
])
def test_writes(db, pragma, script):
    db.executescript(f'PRAGMA {pragma}; {script}')
    assert_right(db)
    command(db, 'check')


@pytest.mark.parametrize('query, matches', [('n > 100', 200), ('not (n == 1)', 299)])
def test_a_statement_does_not_read_the_rows_that_it_adds(db, query, matches):
    assert db.execute('INSERT INTO t(doc) SELECT doc FROM i(?)', [query]).rowcount == matches


@pytest.mark.parametrize('clause, kept', [('ABORT', 300), ('FAIL', 549)])
def test_a_statement_that_fails_midway(db, clause, kept):
    db.execute('BEGIN')
    with pytest.raises(sqlite3.IntegrityError):
        db.execute(f'INSERT OR {clause} INTO t SELECT iif(id = 250, 1, id + 300), doc FROM t')
    assert one(db, 'SELECT count(*) FROM t') == kept
    assert_right(db)
    command(db, 'check')


def test_the_host_sees_its_own_last_rowid_and_changes(db):
    db.execute(ADD.format(1, 128))
    assert db.execute('SELECT last_insert_rowid(), changes()').fetchone() == (428, 128)
    command(db, 'rebuild')
    assert one(db, 'SELECT last_insert_rowid()') == 428


def start_writer(path, script):
    program = ('import sys; from support import connect; db = connect(sys.argv[1]); '
               'db.create_function("pause", 0, lambda: print(flush=True) or input()); '
               'db.executescript(sys.argv[2])')
    return subprocess.Popen([sys.executable, '-c', program, path, script], text=True,
                            cwd=ROOT / 'tests/python', stdin=subprocess.PIPE,
                            stdout=subprocess.PIPE)


@pytest.mark.parametrize('journal', ['DELETE', 'WAL'])
def test_a_process_that_is_killed_while_writing(db, path, journal):
    db.execute(f'PRAGMA journal_mode = {journal}')
    # The small cache makes it write to the file before it commits.
    with start_writer(path, f"""PRAGMA cache_size = 1; {ADD.format(1, 500)};
            {ADD.format(1, 20000)} WHERE i < 15000 OR pause()""") as writer:
        assert writer.stdout.readline() == '\n'
        writer.kill()
        assert writer.wait() == -signal.SIGKILL
    assert one(db, 'SELECT count(*) FROM t') == 800
    assert_right(db)
    command(db, 'check')


def test_a_second_process_writes_in_wal_mode(db, path):
    db.execute('PRAGMA journal_mode = WAL')
    db.execute('BEGIN')
    assert_right(db)
    with start_writer(path, "UPDATE t SET doc = json_object('n', 7, 'new', id)") as writer:
        assert writer.wait() == 0
    assert column(db, "SELECT key FROM i('n == 7')") == [7]
    db.execute('COMMIT')
    assert column(db, "SELECT key FROM i('new == 9')") == [9]
    assert_right(db)


def test_dump_and_restore(db, path, tmp_path):
    db.execute(ADD.format(1, 200))
    dump = run_tool('sqlite3', '-cmd', f'.load {EXTENSION}', path, '.dump').stdout
    run_tool('sqlite3', '-bail', tmp_path / 'restored.db', input=dump)
    restored = connect(tmp_path / 'restored.db')
    restored.execute(ADD.format(1, 200))
    assert_right(restored)
    command(restored, 'check')


def test_backup_over_an_open_index(db, tmp_path):
    other = make(tmp_path / 'other.db')
    other.execute("UPDATE t SET doc = json_object('other', id)")
    assert_right(other)
    db.backup(other)
    assert column(other, "SELECT key FROM i('n == 7')") == [7]


def test_attached_and_read_only(db, path):
    host = make(':memory:')
    host.execute('ATTACH ? AS "an other"', [str(path)])
    host.execute('DELETE FROM "an other".t WHERE id < 200')
    assert_right(host, '"an other".i', '"an other".t')
    assert 'of 300 rows' not in one(host, "SELECT simfil_plan('an other.i', 'n == 7')")
    assert column(host, "SELECT key FROM i('n == 7')") == [7]
    db.execute('PRAGMA query_only = ON')
    assert_right(db)
    assert run_tool('sqlite3', '-readonly', '-cmd', f'.load {EXTENSION}', path,
                    "SELECT key FROM i('n == 222')").stdout == '222\n'


@pytest.mark.parametrize('options', ['', ', refresh = manual'])
def test_defensive_mode(path, options):
    script = f""".load {EXTENSION}\n.dbconfig defensive on\nPRAGMA trusted_schema = OFF;
        CREATE TABLE t(id INTEGER PRIMARY KEY, doc);
        CREATE VIRTUAL TABLE i USING simfil_index(t, doc{options});
        {ADD.format(1, 900)}; INSERT INTO i(simfil_command) VALUES ('refresh'), ('rebuild');
        ALTER TABLE i RENAME TO j; SELECT key FROM j('n == 7'); DELETE FROM j_blocks;"""
    shell = run_tool('sqlite3', path, input=script, check=False)
    assert shell.stdout.endswith('\n7\n')
    assert 'j_blocks may not be modified' in shell.stderr


def test_a_program_without_the_extension(db, path, tmp_path):
    with pytest.raises(sqlite3.Error, match='no such module: simfil_index'):
        sqlite3.connect(path).execute("INSERT INTO t(doc) VALUES ('1')")
    manual = make(tmp_path / 'manual.db', ', refresh = manual')
    with sqlite3.connect(tmp_path / 'manual.db') as plain:
        plain.execute("UPDATE t SET doc = '{\"n\":7}' WHERE id < 200")
    assert_right(manual)
    assert '199 changed' in one(manual, "SELECT simfil_plan('i', 'n == 299')")
    command(manual, 'refresh')
    assert one(manual, "SELECT simfil_plan('i', 'n == 299')").endswith('test 1 of 300 rows')


def test_renaming_the_index_the_table_and_its_columns(db, path):
    db.executescript('''ALTER TABLE i RENAME TO "j ""x"; ALTER TABLE t RENAME TO "old.""u";
        ALTER TABLE "old.""u" RENAME doc TO "d'""{rows}"; ALTER TABLE "old.""u" RENAME id TO "k y";
        INSERT INTO "old.""u"("d'""{rows}") SELECT "d'""{rows}" FROM "old.""u"''')
    for connection in (db, connect(path)):
        assert_right(connection, '"j ""x"', '"old.""u"', '"d\'""{rows}"', '"k y"')
        command(connection, 'check', '"j ""x"')
        command(connection, 'rebuild', '"j ""x"')
    db.execute('DROP TABLE "j ""x"')
    assert column(db, 'SELECT name FROM sqlite_master') == ['old."u']


@pytest.mark.parametrize('migration', [
    'CREATE TABLE u(id INTEGER PRIMARY KEY, doc); INSERT INTO u SELECT id + 1, doc FROM t; '
    'DROP TABLE t; ALTER TABLE u RENAME TO t',
    'ALTER TABLE t RENAME TO old; CREATE TABLE t(id TEXT PRIMARY KEY, doc); '
    'INSERT INTO t SELECT id + 1, doc FROM old',
    "ALTER TABLE t RENAME doc TO old; ALTER TABLE t ADD doc; UPDATE t SET doc = '{\"n\":7}'",
    "DROP TRIGGER i_update; DROP TRIGGER i_before_update; UPDATE t SET doc = '{\"n\":7}'",
])
def test_a_migration_that_loses_the_triggers(db, path, migration):
    other = connect(path)
    assert_right(other)
    db.executescript(migration)
    for connection in (db, other):
        assert_right(connection)
        assert "'rebuild'" in one(connection, "SELECT simfil_plan('i', 'n == 7')")
        with pytest.raises(sqlite3.Error, match="'rebuild'"):
            command(connection, 'check')
    command(db, 'rebuild')
    assert_right(other)
    assert column(connect(path), "SELECT count(*) > 0 FROM i('n == 7')") == [1]


def test_an_index_can_be_dropped_without_its_table(db, path):
    db.execute('DROP TABLE t')
    connect(path).execute('DROP TABLE i')
    assert column(db, 'SELECT name FROM sqlite_master') == []


def test_check_finds_what_no_trigger_saw(db):
    db.execute('DELETE FROM i_changes')
    for write, complaint in [("UPDATE t SET doc = '1' WHERE id = 5", 'other values'),
                             ("INSERT INTO t VALUES (999, '1')", 'key 999 is missing')]:
        db.executescript(f'{write}; DELETE FROM i_changes')
        with pytest.raises(sqlite3.DatabaseError, match=complaint):
            command(db, 'check')


@pytest.mark.parametrize('damage', [
    'DELETE FROM i_blocks', 'DELETE FROM i_rows', 'DELETE FROM i_paths', 'DELETE FROM i_config',
    'DROP TABLE i_blocks', "UPDATE i_blocks SET data = x'00' || data",
    'UPDATE i_blocks SET data = 5',
    'UPDATE i_directory SET block = block + 1', "UPDATE i_paths SET name = 'x'",
    'UPDATE i_paths SET parent = id', "UPDATE i_config SET manifest = x'ff'",
])
def test_damage_is_reported_and_mended_by_rebuilding(db, path, damage):
    db.executescript(damage)
    fresh = connect(path)
    with pytest.raises(sqlite3.DatabaseError, match="damaged.*'rebuild'") as failure:
        assert_right(fresh)
    assert failure.value.sqlite_errorname == 'SQLITE_CORRUPT_VTAB'
    command(fresh, 'rebuild')
    assert_right(fresh)


def test_a_later_format_is_refused_by_name(db):
    db.execute('UPDATE i_config SET format = 3')
    for attempt in (assert_right, lambda db: command(db, 'rebuild')):
        with pytest.raises(sqlite3.Error, match='format 3'):
            attempt(db)


def test_a_row_that_is_no_document_is_named(db):
    db.execute("INSERT INTO t VALUES (777, '{')")
    for _ in range(2):
        with pytest.raises(sqlite3.Error, match='key 777.*malformed JSON'):
            column(db, "SELECT key FROM i('n > 5 and n < 3')")
        command(db, 'refresh')


@pytest.mark.parametrize('write', [
    'UPDATE t SET doc = json_object(hex(randomblob(1)), random())',
    'INSERT OR REPLACE INTO t(doc, name) SELECT json_array(random()), name FROM t',
])
def test_heavy_updating_does_not_make_it_grow(db, write):
    db.executescript('ALTER TABLE t ADD name; UPDATE t SET name = id;'
                     'CREATE UNIQUE INDEX u ON t(name)')
    sizes = []
    for _ in range(60):
        db.execute(write)
        sizes.append(one(db, 'PRAGMA page_count'))
    assert max(sizes) <= max(sizes[:15]) + 4


def test_an_interrupt_while_building_leaves_nothing_behind(db):
    before = list(db.execute('SELECT * FROM sqlite_master'))
    for calls in (1, 40, 200):
        steps = iter(range(calls))
        db.set_progress_handler(lambda: next(steps, None) is None, 20)
        with pytest.raises(sqlite3.OperationalError) as failure:
            db.execute('CREATE VIRTUAL TABLE j USING simfil_index(t, doc)')
        db.set_progress_handler(None, 0)
        assert failure.value.sqlite_errorname == 'SQLITE_INTERRUPT'
        assert list(db.execute('SELECT * FROM sqlite_master')) == before


@pytest.mark.parametrize('definition', ['(doc, id)', '(a, doc, PRIMARY KEY (a, doc))'])
def test_a_table_without_a_key_gets_the_sql_that_adds_one(db, definition):
    db.executescript(f'CREATE TABLE "a b"{definition}; INSERT INTO "a b"(doc) VALUES (5)')
    create = 'CREATE VIRTUAL TABLE j USING simfil_index([a b], doc)'
    with pytest.raises(sqlite3.Error, match='primary key') as failure:
        db.execute(create)
    db.executescript(str(failure.value).split('makes one: ')[1] + create)
    assert column(db, "SELECT doc FROM j('_ == 5')") == [5]


@pytest.mark.parametrize('arguments, complaint', [
    ('t', 'table, column'), ('u, doc', "no table 'u'"), ('t, dok', "no column 'dok'"),
    ('i, doc', 'ordinary table'), ("t, doc, only = 'a > 1'", 'needs a path'),
    ("t, doc, only = 'a.'", 'option only'), ('t, doc, fast', 'no option fast'),
])
def test_a_bad_declaration_names_its_fault(db, arguments, complaint):
    with pytest.raises(sqlite3.Error, match=complaint):
        db.execute(f'CREATE VIRTUAL TABLE j USING simfil_index({arguments})')


@pytest.mark.parametrize('query', [
    'a.b == 1.0', 'tags.* == $1', 'kind in json(\'["oak", "elm"]\')', "tags contains 'oak'",
    'kind == FERRY', 'a.b > 0 and a.b < 9', 'a.b == range(1, 9)', "kind startswith 'FE'",
    r"kind == re'FE\w+'", 'a.b', "a.has('b')", '*.b == 1', '**.b == 1', 'a{b > 0 and b}',
    'geo() within bbox(0, 0, 9, 9)', 'distance_m(geo(), point(1, 2)) < 5', 'any(a.b == 1 or x)',
    {'a': {'b': 1}}, {'.a.b': {'$gte': 1}}, {'kind': ['FERRY', 'x']}, {'a': {'$exists': True}},
    {'a': {'b': {'$in': list(range(50))}}}, {'a': {'$query': 'b == 1'}}, {'kind': True},
    '_."x.y \'z" == 1',
], ids=str)
def test_what_is_served(db, query):
    db.execute('INSERT INTO t VALUES (999, ?)', [json.dumps({
        'a': {'b': 1}, 'tags': ['oak'], 'kind': 'FERRY', "x.y 'z": 1,
        'geometry': {'type': 'Point', 'coordinates': [1, 2]}})])
    command(db, 'refresh')
    if isinstance(query, dict):
        query = one(db, 'SELECT simfil_rule(?)', json.dumps(query))
    found = column(db, "SELECT key FROM i(?, 'oak')", query)
    assert found == ([] if 'elm' in query else [999])
    assert one(db, "SELECT simfil_plan('i', ?, 'oak')", query).endswith(f'{len(found)} of 301 rows')


def test_a_join_starts_from_the_index(db):
    plan = [
        row[3] for row in
        db.execute("EXPLAIN QUERY PLAN SELECT * FROM t JOIN i('n == 7') ON key = id")]
    assert 'VIRTUAL TABLE' in plan[0]
    assert one(db, "SELECT count(key) FROM t LEFT JOIN i('n > 290') ON key = id") == 10
    assert column(db, "SELECT key FROM i('n > 0') WHERE key = '7'") == [7]


@pytest.mark.parametrize('statement', [
    """INSERT OR FAIL INTO t(doc) VALUES ('{"n":7}')""",
    """INSERT OR FAIL INTO t VALUES (-1, '{"n":7}')""",
    """INSERT OR FAIL INTO t VALUES (5000, '{"n":7}')""",
    """UPDATE OR FAIL t SET doc = '{"n":7}' WHERE id = 100""",
    'UPDATE OR FAIL t SET id = 5000 WHERE id = 7'])
def test_a_write_whose_statement_fails_before_our_trigger(db, statement):
    db.executescript("""
        DELETE FROM t WHERE id > 295;
        CREATE TABLE log(x UNIQUE); INSERT INTO log VALUES (0);
        CREATE TRIGGER a AFTER INSERT ON t BEGIN INSERT INTO log VALUES (0); END;
        CREATE TRIGGER b AFTER UPDATE ON t BEGIN INSERT INTO log VALUES (0); END""")
    with pytest.raises(sqlite3.IntegrityError):
        db.execute(statement)
    db.executescript("DROP TRIGGER a; INSERT INTO t(doc) VALUES ('{}')")
    for name in 'check', 'refresh', 'check':
        command(db, name)
        assert_right(db)


def test_later_triggers_and_returning_see_the_row(db):
    assert one(db, """INSERT INTO t(doc) VALUES ('{"n":-5}')
                      RETURNING (SELECT count(*) FROM i('n == -5'))""") == 1
    db.execute("""CREATE TRIGGER once AFTER INSERT ON t
        WHEN (SELECT count(*) FROM i('n == $1', new.doc ->> 'n')) > 1
        BEGIN SELECT RAISE(ABORT, 'twice'); END""")
    with pytest.raises(sqlite3.IntegrityError, match='twice'):
        db.execute("""INSERT INTO t(doc) VALUES ('{"n":7}')""")


@pytest.mark.parametrize('own, of_key', [('NOCASE', 'BINARY'), ('BINARY', 'NOCASE')])
def test_the_key_compares_as_its_column_does(db, own, of_key):
    db.executescript(f"""
        CREATE TABLE u(k TEXT COLLATE {own}, doc, PRIMARY KEY (k COLLATE {of_key}));
        INSERT INTO u VALUES ('a', '1');
        CREATE VIRTUAL TABLE j USING simfil_index(u, doc)""")
    assert (column(db, "SELECT key FROM j('_ == 1') WHERE key = 'A'")
            == column(db, "SELECT k FROM u WHERE k = 'A'"))


def test_an_unrelated_table_may_take_the_old_name(db):
    db.executescript('ALTER TABLE t RENAME TO u; CREATE TABLE t(x)')
    db.execute('INSERT INTO u(doc) SELECT doc FROM u')
    assert_right(db, table='u')


def test_the_advice_for_a_table_without_a_key_keeps_its_columns(db):
    db.execute("CREATE TABLE u(name VARCHAR(9) NOT NULL, doc TEXT DEFAULT '{}')")
    columns = "SELECT name, type, `notnull`, dflt_value FROM pragma_table_info('u') WHERE NOT pk"
    before = db.execute(columns).fetchall()
    with pytest.raises(sqlite3.Error, match='other constraints') as refusal:
        db.execute('CREATE VIRTUAL TABLE j USING simfil_index(u, doc)')
    db.executescript(str(refusal.value).split('this makes one: ')[1])
    assert db.execute(columns).fetchall() == before
