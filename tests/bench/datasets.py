"""The benchmark's tables: real data from a folder, or generated look-alikes."""
import gzip
import json
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]
BROWSERS = [
    'chrome',
    'chrome_android',
    'edge',
    'firefox',
    'firefox_android',
    'ie',
    'oculus',
    'opera',
    'opera_android',
    'safari',
    'safari_ios',
    'samsung',
    'webview',
    'webview_ios',
]


def minified(value: Json) -> str:
    return json.dumps(value, separators=(',', ':'), ensure_ascii=False)


def word(rng: random.Random) -> str:
    return ''.join(rng.choices('aeioulnrstmkb', k=rng.randint(4, 11))).title()


def feature(properties: Json, kind: str, coordinates: list[Any]) -> Json:
    return {
        'type': 'Feature',
        'properties': properties,
        'geometry': {'type': kind, 'coordinates': coordinates},
    }


def blob_around(rng: random.Random, x: float, y: float, radius: float, points: int) -> list[Any]:
    ring = []
    for i in range(points):
        angle, reach = i * math.tau / points, radius * rng.uniform(0.9, 1)
        ring.append([round(x + reach * math.cos(angle), 6), round(y + reach * math.sin(angle), 6)])
    return [[*ring, ring[0]]]


def earthquake(rng: random.Random, n: int) -> Json:
    place = f'{rng.randint(1, 99)}km NE of {word(rng)}, CA'
    code = str(37_000_000 + n)
    properties = {
        'mag': round(rng.expovariate(0.7), 2),
        'place': place,
        'time': 1517966773840 - n * 9973,
        'updated': 1517966996303 - n * 9973,
        'tz': -480,
        'url': f'https://example.org/earthquakes/eventpage/ci{code}',
        'detail': f'https://example.org/earthquakes/feed/v1.0/detail/ci{code}.geojson',
        'felt': None,
        'cdi': None,
        'mmi': None,
        'alert': None,
        'status': 'automatic',
        'tsunami': 0,
        'sig': rng.randint(0, 400),
        'net': rng.choice(['ci', 'ak', 'nc', 'us']),
        'code': code,
        'ids': f',ci{code},',
        'sources': ',ci,',
        'types': ',geoserve,nearby-cities,origin,',
        'nst': rng.randint(3, 60),
        'dmin': round(rng.random(), 5),
        'rms': round(rng.random(), 2),
        'gap': rng.randint(20, 300),
        'magType': 'ml',
        'type': 'earthquake',
        'title': f'M - {place}',
    }
    position = [round(rng.uniform(*span), 4) for span in ((-170, -110), (30, 65), (0, 30))]
    return feature(properties, 'Point', position)


def city(rng: random.Random, _: int) -> Json:
    properties = {
        'name': word(rng),
        'country': word(rng)[:2].upper(),
        'kind': 'PPL',
        'population': int(1000 * rng.paretovariate(0.8)),
    }
    x, y = (
        (rng.gauss(10, 8), rng.gauss(48, 5))
        if rng.random() < 0.4
        else (rng.uniform(-180, 180), rng.uniform(-50, 65))
    )
    return feature(properties, 'Point', [round(x, 5), round(y, 5)])


def county(rng: random.Random, n: int) -> Json:
    rings = blob_around(rng, rng.uniform(-124, -70), rng.uniform(26, 48), 0.3, rng.randint(5, 36))
    return feature({'name': 'Washington' if n % 100 == 0 else word(rng)}, 'Polygon', rings)


def country(rng: random.Random, n: int) -> Json:
    x, y = (10, 51) if n == 0 else (rng.uniform(-170, 170), rng.uniform(-50, 60))
    name = 'Germany' if n == 0 else word(rng)
    return feature({'name': name}, 'Polygon', blob_around(rng, x, y, 4, 560))


def web_feature(rng: random.Random, _: int) -> Json:
    def statement() -> Json:
        version = (
            'preview' if rng.random() < 0.002 else rng.choice([str(rng.randint(1, 130)), False])
        )
        if rng.random() < 0.006:
            return {
                'notes': f'See <a href="#{word(rng)}">the bug</a>.',
                'partial_implementation': True,
                'version_added': version,
            }
        return {'version_added': version}

    name = f'api.{word(rng)}.{word(rng)}'
    return {
        'feature': name,
        'mdn_url': f'https://example.org/docs/Web/API/{name}',
        'source_file': f'{name}.json',
        'spec_url': f'https://example.org/specification/#{name}',
        'status': {'deprecated': rng.random() < 0.1, 'experimental': False, 'standard': True},
        'support': {
            browser: [statement(), statement()] if rng.random() < 0.1 else statement()
            for browser in BROWSERS
        },
    }


LOOK_ALIKES: dict[str, tuple[Callable[[random.Random, int], Json], int]] = {
    'earthquakes': (earthquake, 1707),
    'cities': (city, 135_233),
    'counties': (county, 3231),
    'countries': (country, 241),
    'compat': (web_feature, 16_889),
}


def read_real(folder: Path, name: str) -> list[str]:
    if name == 'earthquakes':
        collection = json.loads((folder / 'earthquakes.geojson').read_text(encoding='utf-8'))
        return [minified(item) for item in collection['features']]
    with gzip.open(folder / f'{name}.ndjson.gz', 'rt', encoding='utf-8') as lines:
        return [line.rstrip('\n') for line in lines]


def write_tables(source: Path | None, target: Path, share: float) -> None:
    """Leaves NAME.jsonl in `target` for each table, with that share of its usual rows."""
    for name, (make, count) in LOOK_ALIKES.items():
        rng = random.Random(name)
        rows = (
            read_real(source, name)
            if source
            else [minified(make(rng, n)) for n in range(math.ceil(count * share))]
        )
        (target / f'{name}.jsonl').write_text('\n'.join(rows) + '\n', encoding='utf-8')
