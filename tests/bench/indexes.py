"""simfil_index beside our scan and PostgreSQL's GIN: look-ups, building, size and writes."""
import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import engines
import index_pages
import postgres
from engines import Engine, literal, race

WORKLOADS = json.loads((engines.HERE / 'index_workloads.json').read_text())
TABLES = ('cities', 'compat')
COPIES = 4


def fill(engine: Engine, data: Path, table: str) -> None:
    engine.run('pragma synchronous = off')
    engine.run(f'create table {table}(id integer primary key, doc)')
    source = literal(data / f'{table}.jsonl')
    for _ in range(COPIES):
        engine.run(f'insert into {table}(doc) select doc from simfil_read({source})')


def create_index(table: str) -> str:
    return f'create virtual table {table}_index using simfil_index({table}, doc)'


def file_size(engine: Engine) -> float:
    sql = 'select page_count * page_size from pragma_page_count, pragma_page_size'
    return float(engine.run(sql).rows[0][0]) / 1e6


def fill_postgres(peer: Engine, data: Path, table: str) -> None:
    peer.run(f'create table {table}(id serial primary key, doc jsonb)')
    for _ in range(COPIES):
        peer.run(f"\\copy {table}(doc) from {literal(data / f'{table}.jsonl')} "
                 r"with (format csv, quote e'\x01', delimiter e'\x02')")
    peer.run(f'vacuum analyze {table}')


def building(ours: Engine, peer: Engine | None, data: Path) -> Iterator[str]:
    yield '| Index | Rows | Seconds | Peak MB | MB | `jsonb_path_ops` | `jsonb_ops` |'
    yield '|---|--:|--:|--:|--:|--:|--:|'
    for table in TABLES:
        fill(ours, data, table)
        before = file_size(ours)
        built = ours.run(create_index(table))
        theirs = []
        if peer:
            fill_postgres(peer, data, table)
        for kind in ('jsonb_path_ops', 'jsonb_ops') if peer else ():
            assert peer
            create = f'create index {table}_{kind} on {table} using gin(doc {kind})'
            seconds = peer.run(create).seconds
            size = peer.run(f"select pg_relation_size('{table}_{kind}')").rows[0][0] / 1e6
            theirs.append(f'{seconds:.1f} s, {size:.0f} MB')
        rows = ours.run(f'select count(*) from {table}').rows[0][0]
        yield (f'| {table} | {rows:,} | {built.seconds:.2f} | {built.peak:.0f} '
               f"| {file_size(ours) - before:.1f} | {' | '.join(theirs or ['', ''])} |")


def looked_up(workload: dict[str, str]) -> str:
    return f"select count(*) from {workload['table']}_index({literal(workload['query'])})"


def lookups(ours: Engine, peer: Engine | None, rounds: int) -> Iterator[str]:
    yield ('| Workload | Matches | Index ms | Scan ms | Times faster | PostgreSQL ms '
           '| Times faster |')
    yield '|---|--:|--:|--:|--:|--:|--:|'
    for workload in WORKLOADS:
        table = workload['table']
        scan = f"select count(*) from {table} where simfil_match(doc, {literal(workload['query'])})"
        entrants = [(ours, looked_up(workload)), (ours, scan)]
        if peer and 'jsonpath' in workload:
            condition = f"doc @? {literal(workload['jsonpath'])}"
            entrants.append((peer, f'select count(*) from {table} where {condition}'))
        # Each runs a few times in a row, since a scan empties the caches of whatever follows it.
        repeated = race([entrant for entrant in entrants for _ in range(3)], rounds)
        runs = repeated[2::3]
        if any(run.rows != runs[0].rows for run in runs):
            sys.exit(f"{workload['name']}: the answers differ: {[run.rows for run in runs]}")
        others = [f'{run.seconds * 1e3:.3g} | {ratio(run.seconds, runs[0].seconds)}'
                  for run in runs[1:]]
        yield (f"| {workload['name']} | {runs[0].rows[0][0]:,} | {runs[0].seconds * 1e3:.3g} "
               f"| {' | '.join(others)}{' | |' if len(others) == 1 else ''} |")


def ratio(a: float, b: float) -> str:
    return f'{a / b:,.0f}' if a >= 10 * b else f'{a / b:.2g}'


def writes(ours: Engine, peer: Engine | None, data: Path, share: float) -> Iterator[str]:
    """Each engine changes its table of cities with the index, and one without."""
    yield '| Microseconds a row | Bare table | With the index | PostgreSQL | With GIN |'
    yield '|---|--:|--:|--:|--:|'
    fill_copy = 'insert into bare(doc) select doc from cities'
    ours.run('create table bare(id integer primary key, doc)')
    ours.run(fill_copy)
    ours.run('pragma journal_mode = wal')
    if peer:
        peer.run('drop index cities_jsonb_ops')
        peer.run('create table bare(id serial primary key, doc jsonb)')
        peer.run(fill_copy)
    many, few = max(int(100_000 * share), 10), max(int(2000 * share), 10)
    jobs = {
        'Inserts in one transaction': (many, [
            f'insert into TABLE(doc) select doc from bare where id <= {many}']),
        'Inserts singly': (few, [
            f'insert into TABLE(doc) select doc from bare where id = {n + 1}' for n in range(few)]),
        'Updates in one transaction': (many, [
            'update TABLE set doc = (select doc from bare b where b.id = TABLE.id + 1) '
            f'where id <= {many}']),
    }
    for job, (rows, statements) in jobs.items():
        cells = []
        for engine in (ours, peer):
            seconds = {table: sum(engine.run(sql.replace('TABLE', table)).seconds
                                  for sql in statements)
                       for table in ('cities', 'bare')} if engine else {}
            cells += [f'{seconds[it] / rows * 1e6:.1f}' if seconds else ''
                      for it in ('bare', 'cities')]
        yield f"| {job} | {' | '.join(cells)} |"


def tenfold(data: Path, rounds: int) -> Iterator[str]:
    """The further rows have other names, countries and places, and at most 1,000 people."""
    yield '| Ten times the rows, the same matches | Times as long |\n|---|--:|'
    with engines.sqlite(data / 'small.db') as small, engines.sqlite(data / 'large.db') as large:
        for engine in (small, large):
            fill(engine, data, 'cities')
        count = large.run('select count(*) from cities').rows[0][0]
        for n in range(9):
            large.run(f"""insert into cities(doc) select json_set(doc,
                '$.properties.name', '{n}' || (doc ->> '$.properties.name'),
                '$.properties.country', '{n}' || (doc ->> '$.properties.country'),
                '$.properties.population', id % 1000,
                '$.geometry.coordinates[0]', (doc ->> '$.geometry.coordinates[0]') / 8 - {30 + n})
                from cities where id <= {count}""")
        a, b = (engine.run(create_index('cities')) for engine in (small, large))
        yield f'| Building, with a peak of {b.peak:.0f} MB | {b.seconds / a.seconds:.1f} |'
        small.measures_memory = large.measures_memory = False
        for workload in WORKLOADS:
            if workload['table'] == 'cities' and workload['name'] != 'most-rows':
                sql = looked_up(workload)
                a, b = race([(small, sql), (large, sql)], rounds * 3)
                if a.rows != b.rows:
                    sys.exit(f"{workload['name']}: the further rows match too")
                yield f"| {workload['name']} | {b.seconds / a.seconds:.1f} |"


def tables(data: Path, rounds: int, share: float, skipped: list[str]) -> Iterator[Iterator[str]]:
    with ExitStack() as stack:
        ours = stack.enter_context(engines.sqlite(data / 'indexed.db'))
        programs = postgres.programs()
        peer = stack.enter_context(postgres.server(programs)) if programs else None
        if not peer:
            skipped.append('PostgreSQL')
        yield building(ours, peer, data)
        ours.run('pragma cache_size = -1000000')
        ours.measures_memory = False
        yield lookups(ours, peer, rounds)
        yield writes(ours, peer, data, share)
    yield tenfold(data, rounds)
    yield index_pages.table(rounds, share)
