"""Totals beside DuckDB with as many threads, and what the command prints beside jq and jaq."""
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import engines
from engines import THREADS, Engine, literal, race

WORKLOADS = json.loads((engines.HERE / 'summary_workloads.json').read_text())
COMMAND = str(Path(engines.EXTENSION).parent / 'bin/simfil')
# The name, our flags and query, and the same for jq.
PRINTED = [
    ('a field', ['properties.name'], '.properties.name'),
    ('a small object', ['{n: properties.name, p: properties.population}'],
     '{n: .properties.name, p: .properties.population}'),
    ('matching records', ['-m', 'properties.population > 100000'],
     'select(.properties.population > 100000)')]


def copies(data: Path, table: str, count: int) -> Path:
    path = data / 'file.jsonl'
    path.write_bytes((data / f'{table}.jsonl').read_bytes() * count)
    return path


def totals(ours: Engine, peer: Engine | None, data: Path, rounds: int) -> Iterator[str]:
    yield '| Workload | Form | Ours ms | DuckDB ms | Times faster | Peak MB |'
    yield '|---|---|--:|--:|--:|--:|'
    if peer:
        peer.run(f'set threads = {THREADS}')
    for workload in WORKLOADS:
        name = literal(copies(data, workload['table'], workload['copies']))
        forms = {'slurped': f"select value from simfil_slurp({name}, {literal(workload['slurp'])})"}
        if 'sql' in workload:
            forms['in SQL'] = workload['sql'].replace("'FILE'", name)
        entrants = [(peer, workload['duckdb'].replace("'FILE'", name))] if peer else []
        runs = race([*((ours, sql) for sql in forms.values()), *entrants], rounds)
        if any(run.rows != runs[0].rows for run in runs):
            sys.exit(f"The answers differ on {workload['name']}.")
        for form, run in zip(forms, runs):
            theirs = runs[-1].seconds
            ratio = f'{theirs * 1e3:.0f} | {theirs / run.seconds:.2f}' if peer else '|'
            yield (f"| {workload['name']} | {form} | {run.seconds * 1e3:.0f} | {ratio} "
                   f'| {run.peak:.0f} |')


def timed_process(line: list[str], output: Path) -> engines.Run:
    with output.open('wb') as file:
        start = time.perf_counter()
        subprocess.run(line, stdout=file, check=True)
        return engines.Run([], time.perf_counter() - start, 0, 0)


def have_same_values(a: Path, b: Path) -> bool:
    with a.open() as left, b.open() as right:
        return all(x == y or json.loads(x) == json.loads(y)
                   for x, y in zip(left, right, strict=True))


def printing(data: Path, peers: list[str], rounds: int) -> Iterator[str]:
    """Whole processes, from their start to their end. The slow peers run once on the large file."""
    yield engines.RATIO_HEADINGS
    large, tiny = copies(data, 'cities', 10), data / 'one.json'
    with large.open() as file:
        tiny.write_text(file.readline())
    jobs = [(*job, large, 1) for job in PRINTED]
    jobs.append(('one record', *PRINTED[0][1:], tiny, rounds))
    for name, words, program, path, turns in jobs:
        ours = min((timed_process([COMMAND, *words, str(path)], data / 'ours')
                    for _ in range(rounds)), key=lambda run: run.seconds)
        for peer in peers:
            theirs = min((timed_process([peer, '-c', program, str(path)], data / 'theirs')
                          for _ in range(turns)), key=lambda run: run.seconds)
            if not have_same_values(data / 'ours', data / 'theirs'):
                sys.exit(f'The command and {peer} differ on {name}.')
            yield engines.ratio_row(name, peer, ours, theirs)


def tables(data: Path, rounds: int, skipped: list[str]) -> Iterator[Iterator[str]]:
    with engines.sqlite_and_duckdb(skipped) as (ours, peer):
        yield totals(ours, peer, data, rounds)
    if not shutil.which('jq'):
        skipped.append('jq')
    # Debian has no jaq, so it takes part only where it is found.
    yield printing(data, [peer for peer in ('jq', 'jaq') if shutil.which(peer)], rounds)
