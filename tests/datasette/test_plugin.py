"""The installed wheel as the plugin of a Datasette that serves on loopback."""
import json
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import httpx
import pytest

import sqlite_simfil

# It is not Datasette's default, which is also that of the sandbox.
LIMIT = 400


@pytest.fixture(scope='module')
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp('served') / 'roads.db'
    with closing(sqlite3.connect(path)) as db:
        sqlite_simfil.load(db)
        db.executescript("""
            CREATE TABLE roads(id INTEGER PRIMARY KEY, doc);
            INSERT INTO roads(doc) VALUES ('{"name": "Ring", "lanes": [{"speed": 80}]}'),
                                          ('{"name": "Lane", "lanes": [{"speed": 30}]}');
            CREATE VIRTUAL TABLE roads_index USING simfil_index(roads, doc);
            CREATE VIRTUAL TABLE lanes USING simfil_table('lanes.*', speed INTEGER)""")
    return path


@pytest.fixture(scope='module')
def visitor(database):
    with socket.create_server(('127.0.0.1', 0)) as free:
        port = free.getsockname()[1]
    server = subprocess.Popen([
        sys.executable, '-m', 'datasette', 'serve', database, '--host', '127.0.0.1',
        '--port', str(port), '--setting', 'sql_time_limit_ms', str(LIMIT)])
    try:
        # The transport tries again while the server starts.
        with httpx.Client(base_url=f'http://127.0.0.1:{port}', timeout=60, trust_env=False,
                          transport=httpx.HTTPTransport(retries=8)) as client:
            client.get('/').raise_for_status()
            yield client
    finally:
        server.terminate()
        server.wait()


def ask(visitor, sql, **parameters):
    return visitor.get('/roads.json', params={'sql': sql, **parameters}).json()


def test_a_query(visitor):
    assert ask(visitor, """
        SELECT simfil_value(doc, 'name'), speed
        FROM roads_index('lanes.*.speed > 50'), lanes(doc)""")['rows'] == [['Ring', 80]]


@pytest.mark.parametrize('table, column, count', [('roads_index', 'doc', 2), ('lanes', 'speed', 0)])
def test_the_page_of_a_table(visitor, table, column, count):
    assert f'/roads/{table}"' in visitor.get('/roads').raise_for_status().text
    visitor.get(f'/roads/{table}').raise_for_status()
    page = visitor.get(f'/roads/{table}.json').json()
    assert column in page['columns'] and len(page['rows']) == count


def test_a_file_is_refused(visitor, tmp_path):
    secret = tmp_path / 'secret.json'
    secret.write_text(json.dumps({'word': 'hidden'}))
    assert 'locked' in ask(visitor, "SELECT simfil_limit('files', 1)")['error']
    answer = ask(visitor, 'SELECT doc FROM simfil_read(:path)', path=str(secret))
    assert "'files' is 0" in answer['error']


def test_the_time_limits_are_the_hosts(visitor):
    sql = "SELECT simfil_limit('milliseconds'), simfil_limit('statement_milliseconds')"
    assert ask(visitor, sql)['rows'] == [[LIMIT, LIMIT]]


def test_a_statement_of_many_calls_stops_near_the_limit(visitor):
    # Each call is short, and all are too few instructions for Datasette's progress handler to run.
    calls = ', '.join(f"simfil_value('{i}', 'count(range(_, 3000000)...)')" for i in range(200))
    start = time.monotonic()
    answer = ask(visitor, f'SELECT {calls}')
    milliseconds = (time.monotonic() - start) * 1000
    assert f"statement's calls and rows took longer than the limit of {LIMIT}" in answer['error']
    assert LIMIT <= milliseconds < 3 * LIMIT
    assert ask(visitor, "SELECT simfil_value('[7]', '*')")['rows'] == [[7]]


def test_the_package_does_not_import_datasette():
    program = "import sys, sqlite_simfil; sys.exit('datasette' in sys.modules)"
    subprocess.run([sys.executable, '-c', program], check=True)
