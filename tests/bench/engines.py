"""Starts the engines that are compared, and times statements on them side by side."""
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / 'build'
EXTENSION = os.environ.get('SIMFIL_EXTENSION', str(BUILD / 'simfil.so'))
THREADS = min(len(os.sched_getaffinity(0)), 8)


Kind = TypeVar('Kind', bound='Engine')


@dataclass
class Run:
    rows: list[list[Any]]
    seconds: float
    # Megabytes above what the process held before: at the most, and afterwards.
    peak: float
    kept: float


class Engine:
    measures_memory = True

    def __init__(self, command: list[str], **environment: str) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        text=True, env=os.environ | environment)

    def __enter__(self: Kind) -> Kind:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.communicate()

    def run(self, sql: str) -> Run:
        assert self.process.stdin and self.process.stdout
        request = {'sql': sql, 'measures_memory': self.measures_memory}
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            sys.exit(f'The benchmark stopped at: {sql}')
        return Run(**json.loads(answer))


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def sqlite(database: object = ':memory:', *more: str, **environment: str) -> Engine:
    worker = str(HERE / 'sqlite_worker.py')
    return Engine([sys.executable, worker, str(database), EXTENSION, *more], **environment)


def newest_sqlite() -> Engine | None:
    folder = BUILD / 'newest-sqlite'
    return sqlite(LD_LIBRARY_PATH=str(folder)) if (folder / 'libsqlite3.so.0').exists() else None


def has_spatialite() -> bool:
    probe = ('import sqlite3; db = sqlite3.connect(""); db.enable_load_extension(True); '
             'db.load_extension("mod_spatialite")')
    return subprocess.run([sys.executable, '-c', probe], capture_output=True).returncode == 0


def duckdb() -> Engine | None:
    modules = BUILD / 'duckdb/node_modules'
    if not (modules / '@duckdb/node-api').exists() or not shutil.which('node'):
        return None
    return Engine(['node', str(HERE / 'duckdb_worker.cjs')], NODE_PATH=str(modules))


@contextmanager
def sqlite_and_duckdb(skipped: list[str]) -> Iterator[tuple[Engine, Engine | None]]:
    """DuckDB joins the skipped peers if it is not installed."""
    with ExitStack() as stack:
        ours, peer = stack.enter_context(sqlite()), duckdb()
        if peer:
            stack.enter_context(peer)
        elif 'DuckDB' not in skipped:
            skipped.append('DuckDB')
        yield ours, peer


def race(entrants: list[tuple[Engine, str]], rounds: int) -> list[Run]:
    """Each entrant's best time and highest peak. They take turns, so that noise hits all alike."""
    runs = [[engine.run(sql) for engine, sql in entrants] for _ in range(rounds)]
    return [Run(own[0].rows, min(run.seconds for run in own), max(run.peak for run in own),
                own[-1].kept) for own in zip(*runs)]


RATIO_HEADINGS = '| Workload | Peer | Ours ms | Peer ms | Times faster |\n|---|---|--:|--:|--:|'


def ratio_row(name: str, peer: str, ours: Run, theirs: Run) -> str:
    return (f'| {name} | {peer} | {ours.seconds * 1e3:.2f} | {theirs.seconds * 1e3:.2f} '
            f'| {theirs.seconds / ours.seconds:.2f} |')
