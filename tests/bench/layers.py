"""Queries on GeoPackage layers beside plain SQL and SpatiaLite, and saving one beside GDAL."""
import json
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import engines
from engines import literal, race

ORIGIN = "'POINT (8.54 47.37)'"
SAVED_POINTS = 100_000


def counting(layer: str, query: str) -> str:
    return f'select count(*) from simfil_features({literal(layer)}, {literal(query)})'


# The name, our statement, the peer, and its statement.
WORKLOADS = [
    ('attribute-of-points', counting('cities', 'properties.population > 100000'),
     'plain SQL', 'select count(*) from cities where population > 100000'),
    ('attribute-of-polygons', counting('counties', 'properties.name == "Washington"'),
     'plain SQL', "select count(*) from counties where name = 'Washington'"),
    ('cities-in-box', counting('cities', 'geo() intersects bbox(5, 45, 15, 55)'),
     'SpatiaLite',
     'select count(*) from rtree_cities_geom r cross join cities c on c.fid = r.id '
     'where r.maxx >= 5 and r.minx <= 15 and r.maxy >= 45 and r.miny <= 55 '
     'and ST_Intersects(GeomFromGPB(c.geom), BuildMbr(5, 45, 15, 55)) = 1'),
    ('cities-in-counties',
     "select count(*) from counties k, simfil_features('cities', 'geo() intersects $1', k.geom)",
     'SpatiaLite',
     'select count(*) from counties k cross join rtree_counties_geom b on b.id = k.fid '
     'cross join rtree_cities_geom r on r.maxx >= b.minx and r.minx <= b.maxx '
     'and r.maxy >= b.miny and r.miny <= b.maxy cross join cities c on c.fid = r.id '
     'where ST_Intersects(GeomFromGPB(k.geom), GeomFromGPB(c.geom)) = 1'),
    ('five-nearest', f"select fid from simfil_nearest('cities', {ORIGIN}) limit 5",
     'our scan',
     f"select fid from cities order by simfil_value(geom, 'distance_m(_, $1)', {ORIGIN}), fid "
     'limit 5'),
]
INDEXED = ('indexed-attribute', counting('cities', 'properties.population > 10000000'),
           'our scan', counting('cities', 'properties.population + 0 > 10000000'))


def write_package(data: Path) -> Path:
    package = data / 'layers.gpkg'
    for layer in ('cities', 'counties'):
        subprocess.run(
            ['ogr2ogr', *(['-update'] if package.exists() else []), package,
             f"GeoJSONSeq:{data / layer}.jsonl", '-nln', layer, '-unsetFid', '-lco', 'FID=fid'],
            check=True, capture_output=True)
    return package


def write_points(path: Path) -> None:
    chance = random.Random(1)
    with path.open('w') as file:
        for number in range(SAVED_POINTS):
            place = [round(chance.uniform(-limit, limit), 5) for limit in (180, 90)]
            print(json.dumps({
                'type': 'Feature', 'geometry': {'type': 'Point', 'coordinates': place},
                'properties': {'name': f'point {number}', 'n': number, 'share': chance.random()},
            }), file=file)


def saving_row(data: Path, rounds: int) -> str:
    """Each side turns the same file into a new GeoPackage with an R-tree."""
    source, package = data / 'points.geojsonl', data / 'saved.gpkg'
    write_points(source)
    ours: list[engines.Run] = []
    theirs: list[engines.Run] = []
    for _ in range(rounds):
        with engines.sqlite(package) as engine:
            ours.append(engine.run(
                f"select simfil_save_layer('points', doc) from simfil_read({literal(source)})"))
        if ours[-1].rows != [[SAVED_POINTS]]:
            sys.exit(f'save-points: we saved {ours[-1].rows}, and not {SAVED_POINTS}')
        package.unlink()
        start = time.perf_counter()
        subprocess.run(['ogr2ogr', package, source], check=True, capture_output=True)
        theirs.append(engines.Run([], time.perf_counter() - start, 0, 0))
        package.unlink()
    best = [min(runs, key=lambda run: run.seconds) for runs in (ours, theirs)]
    return engines.ratio_row('save-points', 'ogr2ogr', *best)


def table(data: Path, rounds: int, skipped: list[str]) -> Iterator[str]:
    if not shutil.which('ogr2ogr'):
        skipped.append('GDAL')
        return
    has_spatialite = engines.has_spatialite()
    if not has_spatialite and 'SpatiaLite' not in skipped:
        skipped.append('SpatiaLite')
    yield engines.RATIO_HEADINGS
    with engines.sqlite(write_package(data), *['mod_spatialite'] * has_spatialite) as engine:
        engine.measures_memory = False
        engine.run('pragma cache_size = -200000')
        for name, own, peer, other in [*WORKLOADS, INDEXED]:
            if peer == 'SpatiaLite' and not has_spatialite:
                continue
            if name == INDEXED[0]:
                engine.run('create index by_population on cities(population)')
            ours, theirs = race([(engine, own), (engine, other)], rounds)
            if ours.rows != theirs.rows:
                sys.exit(f'{name}: we give {ours.rows}, but {peer} gives {theirs.rows}')
            yield engines.ratio_row(name, peer, ours, theirs)
    yield saving_row(data, rounds)
