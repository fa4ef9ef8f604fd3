"""simfil_index under an application: pages and counts beside a B-tree, and the slowest write."""
import json
import sqlite3
import statistics
import sys
import time
from collections.abc import Iterator

import engines

TENTH = "simfil_value(doc, 'tenth') = 3"
# The name, our statement, and that for a B-tree on the tenth and the key.
QUESTIONS = [
    ('any row', 'select exists (select 1 from {})', 'select exists (select 1 from {})'),
    ('a page', 'select key, doc from {} where key > 500 order by key limit 20',
     'select id, doc from {} and id > 500 order by id limit 20'),
    ('the last page', 'select key, doc from {} order by key desc limit 20',
     'select id, doc from {} order by id desc limit 20'),
    ('one key', 'select doc from {} where key = 33', 'select doc from {} and id = 33'),
    ('a count', 'select count(*) from {}', 'select count(*) from {}'),
]


def document(n: int) -> str:
    return json.dumps({'n': n, 'tenth': n % 10, 'name': f'item {n * 7919 % 100003}',
                       'tags': [f't{n % 97}', f'u{n % 1013}']})


def timed(db: sqlite3.Connection, sql: str, *arguments: object) -> tuple[float, list[object]]:
    """It counts the thread's own time, since one stolen moment would pass for the worst write."""
    start = time.thread_time()
    rows = db.execute(sql, arguments).fetchall()
    return time.thread_time() - start, rows


def filled(rows: int) -> tuple[sqlite3.Connection, float]:
    """Gives a table with its index, and the seconds that building that took."""
    db = sqlite3.connect(':memory:', isolation_level=None)
    db.enable_load_extension(True)
    db.load_extension(engines.EXTENSION)
    db.execute('create table t(id integer primary key, doc text)')
    db.executemany('insert into t values (?, ?)', ((n, document(n)) for n in range(rows)))
    return db, timed(db, 'create virtual table i using simfil_index(t, doc)')[0]


def reads(db: sqlite3.Connection, rounds: int) -> Iterator[str]:
    db.execute("create index by_tenth on t(simfil_value(doc, 'tenth'), id)")
    for name, own, plain in QUESTIONS:
        statements = own.format("i('tenth == 3')"), plain.format(f't where {TENTH}')
        runs = [[timed(db, sql) for sql in statements] for _ in range(rounds)]
        ours, theirs = (min(side) for side in zip(*runs))
        if ours[1] != theirs[1]:
            sys.exit(f'{name}: the index gives other rows than the B-tree')
        yield f'{ours[0] * 1e3:.3f} against {theirs[0] * 1e3:.3f}'
    db.execute('drop index by_tenth')


def writes(db: sqlite3.Connection, rows: int, build: float) -> list[str]:
    seconds = sorted(timed(db, 'insert into t values (?, ?)', n, document(n))[0]
                     for n in range(rows, rows * 22 // 10))
    figures = (statistics.median(seconds), statistics.fmean(seconds),
               seconds[len(seconds) * 999 // 1000], seconds[-1], build / 50)
    return [f'{it * 1e3:.3f}' for it in figures]


def table(rounds: int, share: float) -> Iterator[str]:
    sizes = [max(int(rows * share), 1000) for rows in (100_000, 1_000_000)]
    columns = []
    for rows in sizes:
        db, build = filled(rows)
        columns.append([*reads(db, rounds), *writes(db, rows, build)])
        db.close()
    names = [f'{name}, against a B-tree' for name, _, _ in QUESTIONS] + [
        'median insert while the table doubles', 'mean', '99.9th percentile', 'worst',
        'a fiftieth of building the index']
    yield f'| Milliseconds | {sizes[0]:,} rows | {sizes[1]:,} rows |\n|---|--:|--:|'
    for cells in zip(names, *columns):
        yield f"| {' | '.join(cells)} |"
