"""Runs one SQL query over many files, or over parts of one database, as a Dask bag of rows."""
from __future__ import annotations

import glob
import os
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Union

from . import load

try:
    from dask.bag.core import Bag, from_delayed
    from dask.delayed import delayed
except ImportError as error:
    raise ImportError('simfil: sqlite_simfil.dask needs Dask. Install it with `pip install '
                      '"dask[distributed]"` or `apt-get install python3-distributed`.') from error

__all__ = ['query_files', 'query_rowid_ranges']

_Parameters = Union[Sequence[Any], Mapping[str, Any]]
_Path = Union[str, 'os.PathLike[str]']
_Rows = list[tuple[Any, ...]]
_LOCK_WAIT_SECONDS = 60
# Dask leaves this function untyped.
_bag: Callable[[list[Any]], Bag] = from_delayed


def query_files(sql: str, paths: _Path | Iterable[_Path], parameters: _Parameters = ()) -> Bag:
    """The rows of `sql` on each file, as tuples: a partition per file, in the order given.

    A path may be a pattern. `sql` reads a file that is no database with `simfil_read(:file)`
    or `simfil_slurp(:file, ..)`.
    """
    if isinstance(paths, (str, os.PathLike)):
        paths = [paths]
    if isinstance(parameters, (str, bytes)):
        raise TypeError(f'simfil: expected a sequence or mapping of parameters, got {parameters!r}')
    # partial() hides the values from Dask, which would search them for its own keys and tasks.
    task = delayed(partial(_file_rows, sql, parameters))
    parts = [task(Path(file).absolute()) for path in paths for file in _files_of(os.fspath(path))]
    if not parts:
        raise ValueError('simfil: the list of paths is empty')
    return _bag(parts)


def query_rowid_ranges(sql: str, path: str | os.PathLike[str], table: str,
                       parameters: Mapping[str, Any] | None = None, *, partitions: int) -> Bag:
    """The rows of `sql` on equally wide ranges of the table's rowids, as tuples, lowest first.

    `sql` must keep to its range with `rowid BETWEEN :first AND :last`.
    """
    if not isinstance(partitions, int) or partitions < 1:
        raise ValueError(f'simfil: partitions must be an integer above 0, got {partitions!r}')
    named = {} if parameters is None else parameters
    if not isinstance(named, Mapping):
        raise TypeError('simfil: beside :first and :last, parameters need names; pass a mapping')
    if 'first' in named or 'last' in named:
        raise ValueError('simfil: the parameters :first and :last are set for each range')
    file = Path(path).absolute()
    # A task too, so that only the workers need to see the file.
    span = delayed(partial(_rowid_span, file, table))()
    task = delayed(partial(_range_rows, sql, named, file, partitions))
    return _bag([task(span, index) for index in range(partitions)])


def _files_of(path: str) -> list[str]:
    if os.path.lexists(path) or glob.escape(path) == path:
        return [path]
    # What matches nothing here is left to the worker, which finds the file or names the path.
    matches = glob.glob(path, recursive=True)
    return sorted(match for match in matches if not os.path.isdir(match)) or [path]


@contextmanager
def _reading(file: Path, is_database: bool = True) -> Iterator[sqlite3.Connection]:
    uri = f'{file.as_uri()}?mode=ro' if is_database else ':memory:'
    try:
        with closing(sqlite3.connect(uri, _LOCK_WAIT_SECONDS, uri=True)) as connection:
            load(connection)
            yield connection
    except sqlite3.Error as error:
        raise type(error)(f'{file}: {error}') from error


def _file_rows(sql: str, parameters: _Parameters, file: Path) -> _Rows:
    reads_file = re.search(r'simfil_(read|slurp)\s*\(\s*:file\b', sql, re.IGNORECASE) is not None
    named = parameters or {}
    if reads_file and isinstance(named, Mapping) and 'file' not in named:
        with _reading(file, is_database=False) as connection:
            return connection.execute(sql, {**named, 'file': str(file)}).fetchall()
    with _reading(file) as connection:
        return connection.execute(sql, parameters).fetchall()


def _rowid_span(file: Path, table: str) -> tuple[int, int]:
    """The lowest rowid, and the distance from it to just past the highest."""
    name = '"' + table.replace('"', '""') + '"'
    with _reading(file) as connection:
        try:
            # Only on their own do min() and max() avoid a scan.
            lowest, highest, has_rows = connection.execute(
                f'SELECT (SELECT min(rowid) FROM {name}), (SELECT max(rowid) FROM {name}), '
                f'EXISTS (SELECT 1 FROM {name})').fetchone()
        except sqlite3.OperationalError as error:
            raise sqlite3.OperationalError(f'cannot split {name} by rowid: {error}') from error
        if not has_rows:
            return 0, 0
        # Some builds of SQLite give views a rowid that is always NULL.
        if not (isinstance(lowest, int) and isinstance(highest, int)):
            raise sqlite3.OperationalError(f'cannot split {name} by rowid: it has none')
        return lowest, highest - lowest + 1


class _WatchedParameters(dict[str, Any]):
    """Notes the names that a statement asks for, which spares parsing its SQL."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.asked: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        self.asked.add(name)
        return super().__getitem__(name)


def _range_rows(sql: str, parameters: Mapping[str, Any], file: Path, partitions: int,
                span: tuple[int, int], index: int) -> _Rows:
    lowest, width = span
    start, stop = (lowest + width * edge // partitions for edge in (index, index + 1))
    # For an empty range, stop - 1 might not fit in 64 bits.
    first, last = (start, stop - 1) if start < stop else (1, 0)
    watched = _WatchedParameters({**parameters, 'first': first, 'last': last})
    with _reading(file) as connection:
        cursor = connection.execute(sql, watched)
        if not {'first', 'last'} <= watched.asked:
            raise ValueError('simfil: the query must use both :first and :last, or partitions '
                             'would repeat rows; add `rowid BETWEEN :first AND :last`')
        return cursor.fetchall()
