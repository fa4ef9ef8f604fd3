"""sqlite_simfil.dask, from the wheel, on a cluster of two worker processes."""
import json
import os
import signal
import sqlite3
import sys
import time
from contextlib import closing

import pytest
from distributed import Client, LocalCluster

from harness import examples, run, shell

QUERY = 'properties.n % 3 == 0 and (geo() intersects polygon(0, 0, 90, 0, 0, 90))'
SELECT = "SELECT rowid, simfil_value(doc, 'properties.n') FROM t WHERE simfil_match(doc, :query)"
IN_RANGE = 'rowid BETWEEN :first AND :last'


@pytest.fixture(scope='module')
def simfil(site_packages):
    with pytest.MonkeyPatch.context() as patch:
        # Workers start with the path of this process.
        patch.syspath_prepend(site_packages)
        import sqlite_simfil.dask
        yield sqlite_simfil


@pytest.fixture(scope='module', autouse=True)
def client(simfil, tmp_path_factory):
    # Even without a dashboard each process serves HTTP, by default on every interface.
    loopback = '127.0.0.1:0'
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host='127.0.0.1',
                      dashboard_address=None, scheduler_kwargs={'dashboard_address': loopback},
                      worker_dashboard_address=loopback,
                      local_directory=tmp_path_factory.mktemp('dask')) as cluster:
        with Client(cluster) as client:
            yield client


def make_database(path, rowids, table='t'):
    def feature(n):
        return json.dumps({'type': 'Feature', 'properties': {'n': n},
                           'geometry': {'type': 'Point', 'coordinates': [n % 89, n % 61]}})

    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(f'CREATE TABLE {table} (doc)')
        connection.executemany(f'INSERT INTO {table} (rowid, doc) VALUES (?, ?)',
                               [(rowid, feature(n)) for n, rowid in enumerate(rowids)])
    return path


def rows_of_one_connection(simfil, *paths):
    rows = []
    for path in paths:
        with closing(sqlite3.connect(path)) as connection:
            simfil.load(connection)
            rows += connection.execute(SELECT, {'query': QUERY})
    return rows


def test_files_with_odd_names(simfil, tmp_path, monkeypatch):
    names = ['plain.db', 'a b.db', 'x?mode=rw', '#1', '100%25', 'Zürich', "it's", 'file:y']
    paths = [make_database(tmp_path / name, range(n, 300 + n)) for n, name in enumerate(names)]
    # The workers stay in another folder.
    monkeypatch.chdir(tmp_path)
    bag = simfil.dask.query_files(SELECT, iter(names), {'query': QUERY})
    assert bag.npartitions == len(names)
    assert bag.compute() == rows_of_one_connection(simfil, *paths) != []


def test_patterns(simfil, tmp_path):
    (tmp_path / 'below').mkdir()
    paths = [make_database(tmp_path / name, range(50)) for name in ('a.db', 'below/b.db')]
    bag = simfil.dask.query_files(SELECT, tmp_path / '**/*.db', {'query': QUERY})
    assert bag.compute() == rows_of_one_connection(simfil, *paths) != []
    for n in range(4):
        (tmp_path / f'{n}.log').write_text(f'started\n12:00 {{"n":{n}}}\n')
    bag = simfil.dask.query_files("SELECT doc FROM simfil_read(:file, 'n > $1', :least)",
                                  f'{tmp_path}/*.log', {'least': 1})
    assert (bag.npartitions, bag.compute()) == (4, [('{"n":2}',), ('{"n":3}',)])
    with pytest.raises(sqlite3.OperationalError, match=r'\*\.gpkg'):
        simfil.dask.query_files('SELECT 1', tmp_path / '*.gpkg').compute()


def test_total_over_files(simfil, tmp_path):
    for size in range(1, 5):
        (tmp_path / f'{size}.jsonl').write_text(''.join(f'{{"n":{n}}}\n' for n in range(size)))
    bag = simfil.dask.query_files("SELECT value FROM simfil_slurp(:file, 'sum(*.n)')",
                                  tmp_path / '*.jsonl')
    assert (bag.compute(), bag.pluck(0).sum().compute()) == ([(0,), (1,), (3,), (6,)], 10)


def test_parameters_stay_values(simfil, tmp_path):
    values = ("'; DROP TABLE t; --", b'\0\xff', None, 2.5)
    path = make_database(tmp_path / 'a.db', [])
    assert simfil.dask.query_files('SELECT ?, ?, ?, ?', [path], values).compute() == [values]


@pytest.mark.parametrize('partitions', [1, 7])
@pytest.mark.parametrize('rowids', [
    range(1, 1001), range(-500, 500, 7), [1, 2, 3, 10**15], [5], [],
    [-2**63], [2**63 - 1], [-2**63, -1, 0, 2**63 - 1]], ids=str)
def test_ranges_hold_each_row_once(simfil, tmp_path, rowids, partitions):
    path = make_database(tmp_path / 'a.db', rowids, table='"odd "" name"')
    bag = simfil.dask.query_rowid_ranges(f'SELECT rowid FROM "odd "" name" WHERE {IN_RANGE}',
                                         path, 'odd " name', partitions=partitions)
    assert bag.npartitions == partitions
    assert bag.pluck(0).compute() == list(rowids)


def test_ranges_give_the_rows_of_one_connection(simfil, tmp_path):
    path = make_database(tmp_path / 'a.db', range(-3000, 30000, 3))
    bag = simfil.dask.query_rowid_ranges(f'{SELECT} AND {IN_RANGE}', path, 't', {'query': QUERY},
                                         partitions=16)
    assert bag.compute() == rows_of_one_connection(simfil, path) != []


def test_files_are_read_only(simfil, tmp_path):
    path = make_database(tmp_path / 'a.db', [1])
    with pytest.raises(sqlite3.OperationalError, match='a.db: attempt to write a readonly'):
        simfil.dask.query_files('DELETE FROM t', [path]).compute()
    with pytest.raises(sqlite3.OperationalError, match='absent.db: unable to open'):
        simfil.dask.query_files('SELECT 1', [tmp_path / 'absent.db']).compute()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize('condition', ['1', 'rowid >= :first', "doc <> ':first :last'"])
def test_query_that_ignores_its_range(simfil, tmp_path, condition):
    path = make_database(tmp_path / 'a.db', [1, 2])
    with pytest.raises(ValueError, match='must use both :first and :last'):
        simfil.dask.query_rowid_ranges(f'SELECT * FROM t WHERE {condition}', path, 't',
                                       partitions=2).compute()


@pytest.mark.parametrize('table', ['absent', 'a_view', 'keyed'])
def test_table_without_rowids(simfil, tmp_path, table):
    path = make_database(tmp_path / 'a.db', [1])
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript('CREATE VIEW a_view AS SELECT * FROM t;'
                                 'CREATE TABLE keyed (k PRIMARY KEY) WITHOUT ROWID;')
    with pytest.raises(sqlite3.OperationalError, match=f'cannot split "{table}" by rowid'):
        simfil.dask.query_rowid_ranges(f'SELECT * FROM {table} WHERE {IN_RANGE}', path, table,
                                       partitions=2).compute()


@pytest.mark.parametrize('call, error, message', [
    (lambda d: d.query_files('', []), ValueError, 'empty'),
    (lambda d: d.query_files('', ['a.db'], 'x'), TypeError, 'sequence or mapping'),
    (lambda d: d.query_rowid_ranges('', 'a.db', 't', partitions=0), ValueError, 'above 0'),
    (lambda d: d.query_rowid_ranges('', 'a.db', 't', [1], partitions=1), TypeError, 'need names'),
    (lambda d: d.query_rowid_ranges('', 'a.db', 't', {'last': 1}, partitions=1), ValueError,
     'set for each range')])
def test_bad_arguments(simfil, call, error, message):
    with pytest.raises(error, match=message):
        call(simfil.dask)


def test_without_dask_the_error_says_what_to_install(site_packages):
    script = 'try: import sqlite_simfil.dask\nexcept ImportError as error: print(error)'
    assert 'needs Dask' in run(sys.executable, '-S', '-c', script, cwd=site_packages)


@pytest.mark.parametrize('heading', ['Many files', 'A total over many files', 'One big table'])
def test_manual(client, wheel_python, folder, heading):
    shell(examples('dask.md', 'Dask')[0].code, cwd=folder)
    [example] = examples('dask.md', heading)
    assert run(wheel_python, '-c', example.code, cwd=folder,
               variables={'DASK_SCHEDULER_ADDRESS': client.scheduler.address}) == example.output


def test_worker_killed_midway(simfil, client, tmp_path):
    paths = [make_database(tmp_path / f'{n}.db', range(n, n + 500)) for n in range(12)]
    expected = rows_of_one_connection(simfil, *paths)
    process_ids = client.run(os.getpid)
    bag = simfil.dask.query_files(SELECT, paths, {'query': QUERY})
    partition_keys = {str(key) for key in bag.__dask_keys__()}

    def holders_of_results():
        return [worker for worker, keys in client.has_what().items() if partition_keys & set(keys)]

    # The lock keeps the run from ending before the kill.
    with closing(sqlite3.connect(paths[5])) as lock:
        lock.execute('BEGIN EXCLUSIVE')
        rows = client.compute(bag)
        deadline = time.monotonic() + 45
        while not (holders := holders_of_results()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        os.kill(process_ids[holders[0]], signal.SIGKILL)
        assert not rows.done()
    assert rows.result(timeout=120) == expected
    assert holders[0] not in client.nthreads()
    # The cluster replaces the worker, and closes cleanly only once that is done.
    client.wait_for_workers(2, timeout=120)
