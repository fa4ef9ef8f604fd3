"""What SQLite tests for us on a layer's columns never changes the rows."""
import random

import pytest

from support import column, connect, one

STORED = [None, 0, 1, 12, -1.5, 2**53 + 1, float(2**53), 9e999, '', '!', '12', '1e1', 'a', 'A',
          'a ', 'ab', 'a\0b', '\uff21', '🗺', b'', b'\xab', b'\x12']
TYPES = ['', 'TEXT', 'INTEGER', 'REAL', 'DATE', 'BLOB', 'BOOLEAN', 'JSON', 'TEXT COLLATE NOCASE',
         'TEXT COLLATE RTRIM']


def make_layer(rng, encoding):
    db = connect(':memory:')
    columns = ', '.join(f'c{n} {kind}' for n, kind in enumerate(TYPES))
    db.executescript(f"""
        PRAGMA encoding = '{encoding}';
        CREATE TABLE gpkg_contents AS SELECT 't' AS table_name, 'attributes' AS data_type;
        CREATE TABLE t(fid INTEGER PRIMARY KEY, {columns})""")
    db.executemany(f"INSERT INTO t VALUES (NULL{', ?' * len(TYPES)})",
                   [rng.choices(STORED, k=len(TYPES)) for _ in range(60)])
    for n in rng.sample(range(len(TYPES)), 5):
        db.execute(f'CREATE INDEX i{n} ON t(c{n})')
    return db


@pytest.mark.parametrize('seed, encoding', enumerate(['UTF-8', 'UTF-8', 'UTF-8', 'UTF-16le']))
def test_the_rows_are_those_of_a_scan(seed, encoding):
    rng = random.Random(seed)
    db = make_layer(rng, encoding)

    def comparison():
        path = rng.choice(['id', 'properties.*', 'properties.C1']
                          + [f'properties.c{n}' for n in range(len(TYPES))])
        relation = rng.choice(['==', '==', '!=', '<', '<=', '>', '>=', 'startswith'])
        operand = rng.choice(['$1', '$2', '$1', '$2', 'true', 'null', "arr(1, 'a')"])
        return f'try({path} {relation} {operand})' if relation == 'startswith' else (
            f'{path} {relation} {operand}')

    pushed = 0
    for _ in range(400):
        query = rng.choice(['{}', '{}', '{} and {}', '{} or {}', 'not ({})', '{} and ({} or {})'])
        arguments = [query.format(comparison(), comparison(), comparison()),
                     *rng.choices(STORED, k=2)]
        assert (column(db, "SELECT fid FROM simfil_features('t', ?, ?, ?)", *arguments)
                == column(db, "SELECT fid FROM simfil_features('t') "
                              'WHERE simfil_match(feature, ?, ?, ?)', *arguments)), arguments
        pushed += 'SQLite' in one(db, "SELECT simfil_plan('t', ?, ?, ?)", *arguments)
    assert pushed > 80
