"""simfil_read beside DuckDB with as many threads, jq, and counting the lines."""
import gzip
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import engines
from engines import THREADS, Engine, literal, race

WORKLOADS = json.loads((engines.HERE / 'file_workloads.json').read_text())


def milliseconds(command: str, path: Path) -> str:
    """The command reads the unpacked file from standard input."""
    if not shutil.which(command.split()[0]):
        return ''
    line = f'gzip -dc | {command}' if path.suffix == '.gz' else command
    with path.open('rb') as file:
        start = time.perf_counter()
        subprocess.run(line, shell=True, stdin=file, stdout=subprocess.DEVNULL, check=True)
    return f'{(time.perf_counter() - start) * 1e3:.0f}'


def use_threads(ours: Engine, count: int) -> None:
    ours.run(f"select simfil_limit('threads', {count})")


def comparisons(ours: Engine, peer: Engine | None, data: Path, rounds: int) -> Iterator[str]:
    yield '| Workload | `wc -l` ms | jq ms | Ours ms | DuckDB ms | Times faster | Peak MB |'
    yield '|---|--:|--:|--:|--:|--:|--:|'
    for workload in WORKLOADS:
        content = (data / f"{workload['table']}.jsonl").read_bytes() * workload['copies']
        path = data / ('file.jsonl.gz' if workload.get('gzip') else 'file.jsonl')
        path.write_bytes(gzip.compress(content, 6) if workload.get('gzip') else content)
        name, query = literal(path), literal(workload['query'])
        source = (f'simfil_read({name}) where simfil_match(doc, {query})'
                  if workload.get('outside') else f'simfil_read({name}, {query})')
        use_threads(ours, THREADS)
        if peer:
            peer.run(f'set threads = {THREADS}')
        entrants = [(peer, workload['duckdb'].replace("'FILE'", name))] if peer else []
        own, *others = race([(ours, f'select count(*) from {source}'), *entrants], rounds)
        if any(other.rows != own.rows for other in others):
            sys.exit(f"The answers differ on {workload['name']}.")
        theirs = [f'{it.seconds * 1e3:.0f} | {it.seconds / own.seconds:.1f}' for it in others]
        jq = milliseconds(f"jq -c 'select({workload['jq']})'", path) if 'jq' in workload else ''
        yield (f"| {workload['name']} | {milliseconds('wc -l', path)} | {jq} "
               f"| {own.seconds * 1e3:.0f} | {''.join(theirs) or '|'} | {own.peak:.0f} |")


def layouts(ours: Engine, data: Path, rounds: int, share: float) -> Iterator[str]:
    yield f'| Input | One thread, ms | {THREADS} threads, ms | Peak MB |\n|---|--:|--:|--:|'
    cities = (data / 'cities.jsonl').read_bytes().splitlines()
    collection, folder = data / 'all.geojson', data / 'many'
    collection.write_bytes(b'{"type":"FeatureCollection","features":[%s]}' % b','.join(cities * 10))
    dump = data / 'dump.json'
    dump.write_bytes(b'{"data":{"items":[%s]}}' % b','.join(cities * 10))
    folder.mkdir()
    count = int(100_000 * share) + 1
    for n in range(count - 1 or 1):
        (folder / f'{n}.json').write_bytes(cities[n % len(cities)])
    for label, path, option in [
            ('A FeatureCollection', collection, ''),
            ('The same records under a key', dump, "where simfil_records = 'data.items'"),
            (f'{count - 1:,} files', folder, '')]:
        sql = (f"select count(*) from simfil_read({literal(path)}, "
               f"'properties.population > 100000') {option}")
        runs = []
        for threads in 1, THREADS:
            use_threads(ours, threads)
            runs += race([(ours, sql)], rounds)
        yield (f'| {label} | {runs[0].seconds * 1e3:.0f} | {runs[1].seconds * 1e3:.0f} '
               f'| {max(run.peak for run in runs):.0f} |')


def tables(data: Path, rounds: int, share: float, skipped: list[str]) -> Iterator[Iterator[str]]:
    with engines.sqlite_and_duckdb(skipped) as (ours, peer):
        yield comparisons(ours, peer, data, rounds)
        yield layouts(ours, data, rounds, share)
