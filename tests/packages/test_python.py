"""The Python package, from the wheel and from a git URL."""
import base64
import csv
import hashlib
import sqlite3
import sys
import zipfile
from pathlib import Path

import pytest

from harness import ROOT, VERSION, each_format, examples, package, run


@pytest.fixture
def simfil(site_packages, monkeypatch):
    monkeypatch.syspath_prepend(site_packages)
    import sqlite_simfil
    return sqlite_simfil


def check_installation(python, folder):
    _, example = examples('install.md', 'Python')
    report = '''
import importlib.metadata
print(importlib.metadata.version('sqlite-simfil'))
print(*connection.execute('SELECT simfil_version()').fetchone())
print(sqlite_simfil.loadable_path())
'''
    *output, path = run(python, '-c', example.code + report, cwd=folder).splitlines()
    assert output == [*example.output.splitlines(), VERSION, VERSION]
    assert Path(path).is_relative_to(python.parents[1])

    setup, sql, output = each_format(folder)
    program = ('import sqlite3, sqlite_simfil; db = sqlite3.connect(""); sqlite_simfil.load(db); '
               f'db.executescript({setup!r}); print(*db.execute({sql!r}).fetchone())')
    assert run(python, '-c', program, cwd=folder) == output


def test_from_the_wheel(wheel_python, folder):
    check_installation(wheel_python, folder)


def test_from_a_git_url(git_python, folder):
    check_installation(git_python, folder)


def test_loading_is_switched_off_again(simfil):
    connection = sqlite3.connect(':memory:')
    simfil.load(connection)
    with pytest.raises(sqlite3.OperationalError, match='not authorized'):
        connection.execute('SELECT load_extension(?)', [simfil.loadable_path()])


def test_loading_is_switched_off_after_a_failure(simfil, monkeypatch, tmp_path):
    connection = sqlite3.connect(':memory:')
    module = simfil.loadable_path()
    monkeypatch.setattr(simfil, 'loadable_path', lambda: str(tmp_path / 'absent.so'))
    with pytest.raises(sqlite3.OperationalError, match='absent'):
        simfil.load(connection)
    with pytest.raises(sqlite3.OperationalError, match='not authorized'):
        connection.load_extension(module)


def test_python_without_extension_support_is_told_what_to_do(simfil):
    class Unsupporting(sqlite3.Connection):
        def __getattribute__(self, name):
            if name.endswith('load_extension'):
                raise AttributeError(name)
            return super().__getattribute__(name)

    with pytest.raises(sqlite3.NotSupportedError, match='without support.*--enable-loadable'):
        simfil.load(Unsupporting(':memory:'))


def test_something_other_than_a_connection(simfil):
    with pytest.raises(TypeError, match='expected a sqlite3.Connection, got str'):
        simfil.load('places.db')


def test_type_checkers_see_the_types(wheel_python, tmp_path):
    program = 'import sqlite_simfil; reveal_type(sqlite_simfil.loadable_path())'
    assert 'builtins.str' in run(sys.executable, '-m', 'mypy', '--python-executable', wheel_python,
                                 '--cache-dir', '/dev/null', '-c', program, cwd=tmp_path)


def test_record_describes_every_file_of_the_wheel():
    record = f'sqlite_simfil-{VERSION}.dist-info/RECORD'
    expected = [[record, '', '']]
    with zipfile.ZipFile(package('.whl')) as wheel:
        for name in set(wheel.namelist()) - {record}:
            content = wheel.read(name)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()
            expected.append([name, f'sha256={digest.rstrip("=")}', str(len(content))])
        assert sorted(csv.reader(wheel.read(record).decode().splitlines())) == sorted(expected)


def test_source_distribution_configures(tmp_path):
    name = run(sys.executable, '-c', 'import simfil_backend as b; print(b.build_sdist("."))',
               cwd=tmp_path, variables={'PYTHONPATH': ROOT / 'extension/python/backend'}).strip()
    run('tar', '--extract', '--strip-components=1', '--file', name, cwd=tmp_path)
    assert f'Version: {VERSION}\n' in (tmp_path / 'PKG-INFO').read_text()
    assert 'Build files have been written' in run('cmake', '-B', 'build', cwd=tmp_path)


def test_the_sandbox(simfil):
    connection = sqlite3.connect(':memory:')
    for _ in range(2):
        simfil.load(connection, sandbox=True)
    assert [connection.execute('SELECT simfil_limit(?)', [name]).fetchone()[0]
            for name in ('milliseconds', 'statement_milliseconds', 'files', 'locked')
            ] == [1000, 1000, 0, 1]
