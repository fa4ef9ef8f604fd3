"""simfil_read on many files, on packed ones, and on those that change or never end."""
import gzip
import lzma
import os
import sqlite3
import subprocess
import sys

import pytest

from support import EXTENSION, column, one

LINES = b''.join(b'{"n":%d,"text":"%s"}\n' % (n, b'x' * (n % 40)) for n in range(60_000))


def zstd(content):
    return subprocess.run(['zstd', '-c'], input=content, capture_output=True, check=True).stdout


PACKERS = {'gzip': lambda content: gzip.compress(content, 1), 'zstd': zstd,
           'xz': lambda content: lzma.compress(content, preset=0)}


def count(db, path, *query):
    marks = ', ?' * len(query)
    return one(db, f'SELECT count(*) FROM simfil_read(?{marks})', str(path), *query)


@pytest.fixture
def tree(tmp_path):
    for name in 'b.json', 'a.JSONL', 'x/c.json', 'x/y/d.json', '.hidden/e.json', 'notes.md':
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text('{}')
    (tmp_path / 'x/loop').symlink_to(tmp_path)
    return tmp_path


@pytest.mark.parametrize('pattern, names', [
    ('', 'a.JSONL b.json x/c.json x/y/d.json'), ('**/*.json', 'b.json x/c.json x/y/d.json'),
    ('?/[a-c].json', 'x/c.json'), ('*.md', 'notes.md')])
def test_which_files(db, tree, pattern, names):
    found = column(db, 'SELECT file FROM simfil_read(?)', str(tree / pattern))
    assert found == [str(tree / name) for name in names.split()]


@pytest.mark.parametrize('target', ['broken.json', 'nowhere'])
def test_an_unreadable_file_in_a_folder_is_an_error(db, tree, target):
    (tree / 'broken.json').symlink_to(target)
    with pytest.raises(sqlite3.Error, match='broken.json'):
        count(db, tree)


def test_no_match_is_an_error(db, tree):
    with pytest.raises(sqlite3.Error, match=r'\*\.yaml'):
        count(db, tree / '*.yaml')


@pytest.mark.parametrize('packer', PACKERS)
def test_packed_files_are_whole_or_refused(db, tmp_path, packer):
    path, packed = tmp_path / 'log', PACKERS[packer](LINES)
    path.write_bytes(packed + packed)
    assert count(db, path, 'n >= $1', 59_990) == 20
    middle = len(packed) // 2
    for damaged in (packed[:9], packed[:middle], packed[:-1], packed + b'more data',
                    packed[:middle] + b'\x55' * 9 + packed[middle + 9:]):
        path.write_bytes(damaged)
        with pytest.raises(sqlite3.Error, match='cannot read .*log'):
            count(db, path, 'n == 1')


def test_a_packed_record_without_end_meets_a_limit(db, tmp_path):
    path = tmp_path / 'endless'
    path.write_bytes(zstd(b'{}\n{"a":"') + zstd(b'x' * 2**24) * 500)
    with pytest.raises(sqlite3.Error, match='limit'):
        count(db, path)


def test_a_file_that_changes_while_it_is_read(db, tmp_path):
    path = tmp_path / 'log'
    path.write_bytes(LINES * 12)
    rows = db.execute('SELECT line FROM simfil_read(?)', [str(path)])
    with path.open('ab') as file:
        file.write(b'{}\n')
    assert len(rows.fetchall()) in (720_000, 720_001)
    rows = db.execute('SELECT line FROM simfil_read(?)', [str(path)])
    os.truncate(path, 100)
    with pytest.raises(sqlite3.Error, match='cannot read .*log'):
        rows.fetchall()


def run_python(program, **options):
    start = ('import os, sqlite3; db = sqlite3.connect(""); db.enable_load_extension(True); '
             f'db.load_extension({str(EXTENSION)!r}); '
             'db.execute("SELECT simfil_limit(\'threads\', 3)")\n')
    return subprocess.run([sys.executable, '-c', start + program], capture_output=True, check=True,
                          timeout=60, **options).stdout


def test_standard_input():
    program = 'print(db.execute("SELECT line FROM simfil_read(\'-\', \'n == 59999\')").fetchall())'
    assert run_python(program, input=gzip.compress(LINES, 1)) == b'[(60000,)]\n'


def test_threads_end_with_their_cursor_and_a_fork_reads_on(tmp_path):
    (tmp_path / 'log').write_bytes(LINES * 8)
    assert run_python('''
rows = db.execute("SELECT line FROM simfil_read('log')")
rows.fetchmany(50_000)
print(len(os.listdir('/proc/self/task')), flush=True)
if os.fork() == 0:
    rows.close()
    print(*db.execute("SELECT count(*) FROM simfil_read('log', 'n == 1')"), flush=True)
    os._exit(0)
os.wait()
print(len(rows.fetchall()))
''', cwd=tmp_path).split() == [b'4', b'(8,)', b'430000']
