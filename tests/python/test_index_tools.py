"""An index among migrations, dumps, authorizers and other programs."""
import sqlite3
import subprocess

import pytest

from support import EXTENSION, column, connect, one, run_tool
from test_index import ADD, assert_right, command, make


def remake(table, key='INTEGER', doc='doc'):
    return f"""CREATE TABLE new(id {key} PRIMARY KEY, {doc}, added);
        INSERT INTO new(id, {doc}) SELECT id, {doc} FROM {table}; DROP TABLE {table};
        ALTER TABLE new RENAME TO {table};"""


@pytest.mark.parametrize('rename', ['', 'ALTER TABLE t RENAME TO u'])
@pytest.mark.parametrize('change', ['CREATE TABLE other(x)', 'VACUUM'])
def test_a_write_after_another_connection_has_changed_the_schema(tmp_path, rename, change):
    other = connect(tmp_path / 'a.db')
    other.executescript(f"""CREATE TABLE t(id TEXT COLLATE NOCASE PRIMARY KEY, doc);
        CREATE VIRTUAL TABLE i USING simfil_index(t, doc); {rename}""")
    own, table = connect(tmp_path / 'a.db'), 'u' if rename else 't'
    one(own, f'SELECT count(*) FROM {table}')
    other.execute(change)
    own.execute(f"INSERT INTO {table} VALUES ('a', '1')")
    assert column(own, "SELECT key FROM i('_ == 1') WHERE key = 'A'") == ['a']


@pytest.mark.parametrize('script, table, doc', [
    ('ALTER TABLE t RENAME TO u;' + remake('u'), 'u', 'doc'),
    ('ALTER TABLE t RENAME TO u; ALTER TABLE u RENAME doc TO body;' + remake('u', 'TEXT', 'body')
     + 'ALTER TABLE u RENAME TO v', 'v', 'body'),
    ('ALTER TABLE t RENAME doc TO body;' + remake('t', doc='body'), 't', 'body'),
    ("ALTER TABLE t RENAME TO u; INSERT INTO i(simfil_command) VALUES ('rebuild');"
     'CREATE TABLE t(id INTEGER PRIMARY KEY, doc);' + remake('u'), 'u', 'doc')])
def test_it_finds_its_table_after_renames_and_copies(tmp_path, script, table, doc):
    own = make(tmp_path / 'a.db')
    own.executescript(f"""CREATE TABLE decoy(id INTEGER PRIMARY KEY, doc);
        INSERT INTO decoy SELECT id, '{{"n": 7}}' FROM t; {script}""")
    for connection in (own, connect(tmp_path / 'a.db')):
        assert_right(connection, table=table, doc=doc)
    command(own, 'rebuild')
    command(own, 'check')
    assert_right(connect(tmp_path / 'a.db'), table=table, doc=doc)


def test_two_tables_that_could_be_its_own_are_named():
    own = make(':memory:')
    own.executescript('ALTER TABLE t RENAME TO u;' + remake('u') + """
        CREATE TABLE v(id INTEGER PRIMARY KEY, doc); INSERT INTO v SELECT id, doc FROM u""")
    with pytest.raises(sqlite3.Error, match="in 'u' or in 'v'"):
        command(own, 'rebuild')


def test_lost_triggers_are_logged_once(tmp_path):
    make(tmp_path / 'a.db').executescript(remake('t'))
    query = "SELECT count(*) FROM i('n == 7')"
    shell = run_tool('sqlite3', tmp_path / 'a.db', '.log stderr', f'.load {EXTENSION}',
                     query, query,
                     stdin=subprocess.DEVNULL)
    assert shell.stdout.split() == ['1', '1'] and shell.stderr.count("'rebuild'") == 1


def test_every_table_can_be_read_without_arguments(tmp_path):
    own = make(tmp_path / 'a.db')
    own.execute("CREATE VIRTUAL TABLE flat USING simfil_table('tags.*', tag = '_')")
    own.execute("INSERT INTO t VALUES (999, '{')")
    assert own.execute('SELECT * FROM i').fetchall() == own.execute('SELECT * FROM t').fetchall()
    assert column(own, 'SELECT key FROM i WHERE key > 298 ORDER BY key DESC') == [999, 300, 299]
    assert column(own, 'SELECT * FROM flat') == [] and len(list(own.iterdump())) > 600
    for table, count in ('i', 301), ('flat', 0):
        names = ', '.join(column(own, 'SELECT name FROM pragma_table_xinfo(?)', table))
        assert len(column(own, f'SELECT {names} FROM {table} ORDER BY rowid')) == count
    for probe in 'IS NOT NULL', "GLOB '?*'":
        assert column(own, f'SELECT simfil_query FROM i WHERE simfil_query {probe}') == []
    for sql in ("SELECT * FROM i WHERE simfil_query = 'n == 1' OR key = 2",
                'SELECT * FROM flat CROSS JOIN t WHERE flat.simfil_json = t.doc',
                'SELECT * FROM i WHERE simfil_1 = 5'):
        with pytest.raises(sqlite3.Error, match='lacks its argument|no query solution'):
            own.execute(sql).fetchall()


@pytest.mark.parametrize('verdict', [sqlite3.SQLITE_DENY, sqlite3.SQLITE_IGNORE])
@pytest.mark.parametrize('key', ['INTEGER', 'TEXT'])
def test_a_host_that_forbids_pragmas(verdict, key):
    own = connect()
    own.set_authorizer(lambda action, *_: verdict if action == sqlite3.SQLITE_PRAGMA else 0)
    own.executescript(f"""CREATE TABLE t(id {key} PRIMARY KEY DEFAULT (random()), doc);
        CREATE VIRTUAL TABLE i USING simfil_index(t, doc); {ADD.format(1, 700)}""")
    assert_right(own)
    assert one(own, "SELECT simfil_plan('i', 'n == 7')").startswith('look up')
    command(own, 'check')


def test_a_program_without_the_extension_alters_another_table(tmp_path):
    make(tmp_path / 'a.db').execute('CREATE TABLE other(x)')
    plain = sqlite3.connect(tmp_path / 'a.db')
    plain.execute('ALTER TABLE other ADD y')
    with pytest.raises(sqlite3.Error, match='no such module'):
        plain.execute('ALTER TABLE other RENAME TO renamed')
    plain.executescript('PRAGMA legacy_alter_table = ON; ALTER TABLE other RENAME TO renamed')
    make(tmp_path / 'manual.db', ', refresh = manual').execute('CREATE TABLE other(x, y)')
    sqlite3.connect(tmp_path / 'manual.db').executescript(
        'ALTER TABLE other RENAME TO renamed; ALTER TABLE renamed RENAME x TO z; '
        'ALTER TABLE renamed DROP y')
    for name in ('a.db', 'manual.db'):
        assert_right(connect(tmp_path / name))


@pytest.mark.parametrize('damage', [
    'DELETE FROM i_directory WHERE block = 2', 'UPDATE i_directory SET postings = postings + 1',
    "INSERT INTO i_directory VALUES (77, x'00', 77, 0)", "INSERT INTO i_blocks VALUES (777, x'00')",
    'DELETE FROM i_blocks WHERE id < 0', "INSERT INTO i_rows VALUES (777, 'x')",
    "UPDATE i_paths SET name = 'x' WHERE id = 1",
    'DELETE FROM t WHERE id = 5; DELETE FROM i_changes'])
def test_check_covers_every_table(tmp_path, damage):
    own = make(tmp_path / 'a.db')
    assert column(own, 'PRAGMA integrity_check') == ['ok']
    own.executescript(damage)
    with pytest.raises(sqlite3.DatabaseError, match='damaged'):
        command(own, 'check')
    own.execute('PRAGMA query_only = ON')
    verdict = one(own, 'PRAGMA integrity_check')
    assert 'damaged' in verdict if sqlite3.sqlite_version_info >= (3, 44) else verdict == 'ok'


def test_damage_fails_no_write():
    own = make(':memory:')
    own.execute('DELETE FROM i_paths')
    own.execute('UPDATE i_config SET manifest = 5')
    own.execute(ADD.format(1, 700))
    command(own, 'rebuild')
    assert_right(own)
