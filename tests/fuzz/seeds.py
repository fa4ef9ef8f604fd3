"""Writes first inputs for each fuzz target, mostly from the case files: seeds.py FOLDER"""
import json
import re
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
CASES = [
    json.loads(line)
    for path in sorted((TESTS / 'cases').glob('*.jsonl'))
    for line in path.read_text().split('\n')
    if line
]
STATEMENTS = [case.get('sql', '') for case in CASES]

QUERIES = [case['query'].encode() for case in CASES if 'query' in case]
BLOBS = [bytes.fromhex(digits) for sql in STATEMENTS for digits in re.findall(r"x'(\w*)'", sql)]
TEXTS = [text.encode() for sql in STATEMENTS for text in re.findall(r"'([{[].*?)'[,)]", sql)]
DOCUMENTS = [json.dumps(case['json']).encode() for case in CASES if 'json' in case]
WKT = [
    text.encode() for query in QUERIES for text in re.findall(r"'([A-Z]{5}.*?)'", query.decode())
]
FILES = [
    (TESTS.parent / 'examples/places.geojson').read_bytes()[:900] + b']}',
    b'{"a":1}\r\n\r\n[2]\n',
    b'\x1e{}\n\x1e[1]\n',
    b'up\n12:00 {"a":1}\n',
    b'%YAML 1.2\n---\na: &x [1, "b\\n"]\n<<: {c: *x}\nd: >2+\n   e\n...\n- |\n- \'f\'\n',
    b'a.b = 1\n[[c]]\nd = """x"""\ne = 1979-05-27T07:32:00Z\n',
    '[1, "ü"]'.encode('utf-16'),
    b'{"type":"FeatureCollection","crs":"EPSG:2056","features":[{"a":1},{"crs":0},{}]}',
    b'{"features":[{"type":"Feature"}],"type":"FeatureCollection"}',
]

# A manifest of two segments, the path `a`, and three blocks.
INDEXES = [b'\xfe\xfe'.join([
    bytes([1, 20, 4, 0, 2, 0, 1, 2, 1, 9, 3, 1, 10, 9]),
    b'\0\0a\0\x08' + b'1',
    *(bytes([segment, 0, 0, 5, 0, 0, 1, 5, value, 2, 0, 3]) for segment, value in
      [(1, 0xC0), (1, 0xC1), (3, 0xC0)]),
])]

SEEDS = {
    'index': INDEXES,
    'query': QUERIES,
    'vm': QUERIES,
    'edits': QUERIES,
    'shorthand': [json.loads(text).encode() for text in re.findall(
        r'''"[$@](?:[^"'\\\n]|\\["\\])*"''', (TESTS / 'python/test_chequer.py').read_text())],
    'jsonb': BLOBS,
    'json': DOCUMENTS + TEXTS + BLOBS,
    'geometry': BLOBS + WKT + [blob.hex().encode() for blob in BLOBS],
    'shapes': [it for it in DOCUMENTS + TEXTS if re.search(b'coordinates|rings|paths|"x"', it)],
    'records': FILES + TEXTS,
}

for target, inputs in SEEDS.items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(sorted(set(inputs))):
        (folder / f'seed-{number}').write_bytes(content)
