"""How time and memory grow with the job, and what some of our calls cost beside others."""
from collections.abc import Callable, Iterator
from pathlib import Path

import engines
import peers
from engines import literal, race

Line = tuple[str, str]


def sequence(count: int, aggregate: str) -> str:
    return (
        f'(with recursive n(i) as (select 1 union all select i + 1 from n where i < {count}) '
        f'select {aggregate} from n)'
    )


def long_array(count: int) -> str:
    return sequence(count, 'json_group_array(i * 7919 % 1000003)')


def wide_object(count: int) -> str:
    return sequence(count, "json_group_object('key' || i, i)")


def own_calls(data: Path, rounds: int) -> Iterator[Line]:
    with engines.sqlite() as engine:
        peers.load_tables(engine, data)
        calls = [
            f"count(simfil_value(doc, '{path}'))"
            for path in ('properties.mag', 'properties.place', 'geometry.coordinates[2]')
        ]
        one, three = race(
            [(engine, f"select {', '.join(calls[:n])} from earthquakes") for n in (1, 3)], rounds
        )
        ratio = three.seconds / one.seconds
        yield 'Three `simfil_value` calls on a row', f'{ratio:.2f} times one call'
        count, describe = race(
            [
                (engine, "select sum(simfil_value(doc, 'count(**)')) from compat"),
                (engine, "select count(*) from simfil_describe('compat')"),
            ],
            rounds,
        )
        yield '`simfil_describe`', f'{describe.seconds / count.seconds:.1f} times `count(**)`'


def tenfold(share: float, rounds: int) -> Iterator[Line]:
    def query(text: str) -> str:
        return f"select simfil_value(doc, '{text}') from t"

    jobs: list[tuple[str, int, Callable[[int], str], str]] = [
        ('`group`', 100_000, long_array, query('count(group(*, _ % 1000))')),
        ('`distinct`', 100_000, long_array, query('count(distinct(*))')),
        ('`sort`', 100_000, long_array, query('count(sort(*))')),
        (
            '`fullkey` in a long array',
            100_000,
            long_array,
            "select max(fullkey) from t, simfil_each(doc, '*')",
        ),
        ('Each position of a long array', 100_000, long_array, query('count(_[::-1])')),
        ('Each key of a wide object', 20_000, wide_object, query('count(_[keys(_)])')),
        (
            'A chain of `or`',
            5000,
            lambda n: sequence(n, "group_concat('a == ' || i, ' or ')"),
            "select simfil_match('{}', doc || ' or ' || random()) from t",
        ),
    ]
    for name, usual, make, sql in jobs:
        count = max(int(usual * share), 1)
        with engines.sqlite() as small, engines.sqlite() as large:
            small.run(f'create table t as select {make(count)} as doc')
            large.run(f'create table t as select {make(count * 10)} as doc')
            a, b = race([(small, sql), (large, sql)], rounds)
        yield (
            f'{name}, {count * 10:,} against {count:,}',
            f'{b.seconds / a.seconds:.1f} times as long, {b.peak:.0f} MB against {a.peak:.0f}',
        )


def write_collection(path: Path, features: list[str], size: float) -> None:
    """With the type last, which is the harder order for a streaming reader."""
    block = ',\n'.join(features).encode()
    with path.open('wb') as file:
        file.write(b'{"features":[\n' + block)
        while file.tell() + len(block) / 2 < size:
            file.write(b',\n' + block)
        file.write(b'\n],"type":"FeatureCollection"}\n')


def large_inputs(data: Path, share: float) -> Iterator[Line]:
    features = (data / 'cities.jsonl').read_text(encoding='utf-8').splitlines()[:5000]
    file, database = data / 'large.geojson', data / 'large.db'
    for megabytes in (10 * share, 100 * share, 1000 * share):
        write_collection(file, features, megabytes * 1e6)
        database.unlink(missing_ok=True)
        with engines.sqlite(database) as engine:
            read = engine.run(f'select count(*) from simfil_read({literal(file)})')
            engine.run(f'create table t as select doc from simfil_read({literal(file)})')
        with engines.sqlite(database) as engine:
            sql = "select count(*) from t where simfil_match(doc, 'properties.population > 100000')"
            (scan,) = race([(engine, sql)], 3)
        yield (
            f'{megabytes:g} MB, {read.rows[0][0]:,} features',
            f'scan {scan.seconds * 1e3:.0f} ms and {scan.peak:.0f} MB; '
            f'`simfil_read` {read.seconds * 1e3:.0f} ms and {read.peak:.0f} MB',
        )

    write_collection(file, features, 100e6 * share)
    with engines.sqlite(database) as engine:
        engine.run(
            f"create table one as select '[' || group_concat(doc) || ']' as doc "
            f'from simfil_read({literal(file)})'
        )
    with engines.sqlite(database) as engine:
        run = engine.run(
            "select simfil_value(doc, 'count(*.properties.population > 100000)') from one"
        )
    yield (
        f'One document of {file.stat().st_size / 1e6:.0f} MB',
        f'peak {run.peak:.0f} MB with SQLite\'s own copy, {run.kept:.0f} MB afterwards',
    )
