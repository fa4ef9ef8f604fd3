"""The workloads of workloads.json, against each peer that is installed."""
import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import engines
from engines import Engine, literal, race

WORKLOADS = json.loads((engines.HERE / 'workloads.json').read_text())

# The quickest spellings that were found for DuckDB.
DUCKDB_CONDITIONS = {
    'one-field': "(doc->>'$.properties.mag')::double > 2.5",
    'child-wildcard': "list_contains(doc->>'$.support.*.version_added', 'preview')",
    'recursive': "list_contains(doc->>'$..partial_implementation', 'true')",
}


@dataclass
class Comparison:
    workload: str
    form: str
    peer: str
    floor: float
    ours: float
    theirs: float
    peak: float

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def load_tables(engine: Engine, data: Path, column: str = 'doc') -> None:
    copies = {workload['table']: workload['copies'] for workload in WORKLOADS} | {'countries': 1}
    for table, count in copies.items():
        engine.run(f'drop table if exists {table}')
        engine.run(f'create table {table}(doc)')
        for _ in range(count):
            source = literal(data / f'{table}.jsonl')
            engine.run(f'insert into {table} select {column} from simfil_read({source})')


def compare(workload: dict[str, str], form: str, ours: Engine, peer: tuple[str, Engine, str],
            rounds: int) -> Comparison:
    name, engine, sql = peer
    floor = f"select count(*) from {workload['table']} where doc <> ''"
    fetch, mine, theirs = race([(ours, floor), (ours, workload['ours']), (engine, sql)], rounds)
    if mine.rows != theirs.rows:
        sys.exit(f"{workload['name']}: we answer {mine.rows}, but {name} {theirs.rows}")
    return Comparison(workload['name'], form, name, fetch.seconds, mine.seconds, theirs.seconds,
                      mine.peak)


def against_json_functions(engine: Engine, form: str, rounds: int) -> Iterator[Comparison]:
    name = f"SQLite {engine.run('select sqlite_version()').rows[0][0]}"
    for workload in WORKLOADS:
        if workload['kind'] != 'spatial':
            yield compare(workload, form, engine, (name, engine, workload['peer']), rounds)


def against_spatialite(data: Path, rounds: int) -> Iterator[Comparison]:
    with engines.sqlite(':memory:', 'mod_spatialite') as engine:
        load_tables(engine, data)
        name = f"SpatiaLite {engine.run('select spatialite_version()').rows[0][0]}"
        for workload in WORKLOADS:
            if workload['kind'] == 'spatial':
                yield compare(workload, 'text', engine, (name, engine, workload['peer']), rounds)


def against_duckdb(ours: Engine, duck: Engine, data: Path, rounds: int) -> Iterator[Comparison]:
    name = f"DuckDB {duck.run('select version()').rows[0][0].lstrip('v')}"
    for workload in WORKLOADS:
        if condition := DUCKDB_CONDITIONS.get(workload['name']):
            table = workload['table']
            files = ', '.join([literal(data / f'{table}.jsonl')] * workload['copies'])
            duck.run(f'create or replace table {table} as '
                     f'select json as doc from read_ndjson_objects([{files}])')
            sql = f'select count(*) from {table} where {condition}'
            yield compare(workload, 'text', ours, (name, duck, sql), rounds)


def comparisons(data: Path, rounds: int, skipped: list[str]) -> Iterator[Comparison]:
    with engines.sqlite() as host:
        load_tables(host, data)
        yield from against_json_functions(host, 'text', rounds)
        if duck := engines.duckdb():
            with duck:
                yield from against_duckdb(host, duck, data, rounds)
        else:
            skipped.append('DuckDB')
    if newest := engines.newest_sqlite():
        with newest:
            for form, column in (('text', 'doc'), ('JSONB', 'jsonb(doc)')):
                load_tables(newest, data, column)
                yield from against_json_functions(newest, form, rounds)
    else:
        skipped.append('the newest SQLite')
    if engines.has_spatialite():
        yield from against_spatialite(data, rounds)
    else:
        skipped.append('SpatiaLite')
