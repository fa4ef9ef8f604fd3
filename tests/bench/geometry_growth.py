"""How the time of work on layers and large geometries grows with their size."""
import json
import math
from collections.abc import Callable, Iterator

import engines
from engines import literal, race
from growth import Line, sequence

# The statements that make a job's data, and then the one that is timed.
Job = list[str]

CATALOGUE = [
    "create table gpkg_contents as select 't' as table_name, 'features' as data_type",
    "create table gpkg_geometry_columns as "
    "select 't' as table_name, 'geom' as column_name, 4326 as srs_id",
]


def bounded_join(count: int) -> Job:
    point = "printf('POINT (%f %f)', i * 37 % 1009 / 100.0, i * 91 % 1013 / 100.0)"
    return [
        *CATALOGUE,
        'create table t(fid integer primary key, geom)',
        f"insert into t(geom) select * from {sequence(count, f'simfil_gpkg({point})')}",
        'create virtual table rtree_t_geom using rtree(id, minx, maxx, miny, maxy)',
        'insert into rtree_t_geom '
        'select fid, ST_MinX(geom), ST_MaxX(geom), ST_MinY(geom), ST_MaxY(geom) from t',
        "select count(*) from t a, simfil_nearest('t', a.geom) b where b.distance < 100",
    ]


def wide_layer(count: int) -> Job:
    columns = ', '.join(f"c{i} default 'some text'" for i in range(count))
    return [
        *CATALOGUE,
        f'create table t(fid integer primary key, geom, {columns})',
        f"insert into t(fid) select * from {sequence(1000, 'i')}",
        "select sum(length(feature)) from simfil_features('t')",
    ]


def overlay(name: str) -> Callable[[int], Job]:
    def job(count: int) -> Job:
        """There is a small box on the coast for every ten of its vertices."""
        angles = [math.tau * i / count for i in range(count)]
        coast = [[(1 + math.sin(a * 37) / 50) * math.cos(a), math.sin(a)] for a in angles]
        country = json.dumps({'type': 'Polygon', 'coordinates': [coast + coast[:1]]})
        reach = 10 / count
        box = f'bbox(_[0] - {reach}, _[1] - {reach}, _[0] + {reach}, _[1] + {reach})'
        return [
            f'create table t as select value as doc from json_each({literal(json.dumps(coast))}) '
            'where key % 10 = 0',
            f"select sum(simfil_value(doc, 'area({name}({box}, $1))', {literal(country)})) from t",
        ]

    return job


def buffered_track(count: int) -> Job:
    track = [[8 + i * 1e-4, 47 + 2e-4 * math.sin(i * 1.7)] for i in range(count)]
    line = json.dumps({'type': 'LineString', 'coordinates': track})
    return [
        f'create table t as select {literal(line)} as doc',
        "select simfil_value(doc, 'area(buffer_m(_, 500))') from t",
    ]


def tenfold(share: float, rounds: int) -> Iterator[Line]:
    jobs: list[tuple[str, int, Callable[[int], Job]]] = [
        ('A join by `simfil_nearest` with a bound, rows', 2000, bounded_join),
        ("A Feature's text, columns", 190, wide_layer),
        ('`intersection` of rows with a fixed polygon, vertices', 10_000, overlay('intersection')),
        ('`difference` of rows and a fixed polygon, vertices', 10_000, overlay('difference')),
        ('`buffer_m` of a track, vertices', 400, buffered_track),
    ]
    for name, usual, make in jobs:
        # SQLite allows no more columns than the usual job has.
        count = max(int(usual * min(share, 1)), 10)
        with engines.sqlite() as small, engines.sqlite() as large:
            entrants = []
            for engine, size in ((small, count), (large, count * 10)):
                *setup, timed = make(size)
                for statement in setup:
                    engine.run(statement)
                entrants.append((engine, timed))
            a, b = race(entrants, rounds)
        yield (
            f'{name}, {count * 10:,} against {count:,}',
            f'{b.seconds / a.seconds:.1f} times as long, {b.peak:.0f} MB against {a.peak:.0f}',
        )
