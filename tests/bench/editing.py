"""simfil_table and the edits, beside SQLite's own functions."""
import sys
from collections.abc import Iterator
from pathlib import Path

import engines
import peers
from engines import literal, race

MEMBERS = ['version_added', 'prefix', 'notes', 'partial_implementation']
PEER_COLUMNS = ', '.join(f"count(s.value ->> '$.{name}')" for name in MEMBERS)
# The name, our statement, the peer, and its statement.
WORKLOADS = [
    ('four-columns',
     f"select {', '.join(f'count({name})' for name in MEMBERS)} from compat, support(doc)",
     '`json_each` and `->>`',
     f"select {PEER_COLUMNS} from compat, json_each(doc, '$.support') s"),
    ('replace-one',
     "select sum(length(simfil_replace(doc, 'properties.mag', '0'))) from earthquakes",
     '`json_replace`',
     "select sum(length(json_replace(doc, '$.properties.mag', 0))) from earthquakes"),
    ('remove-one',
     "select sum(length(simfil_remove(doc, 'properties.place'))) from earthquakes",
     '`json_remove`',
     "select sum(length(json_remove(doc, '$.properties.place'))) from earthquakes"),
]


def beside_sqlite(engine: engines.Engine, data: Path, rounds: int) -> Iterator[str]:
    version = engine.run('select sqlite_version()').rows[0][0]
    # Minified, so that both sides write the same text.
    peers.load_tables(engine, data, 'json(doc)')
    engine.run("create virtual table support using "
               f"simfil_table('support.*', {', '.join(MEMBERS)})")
    for name, own, peer, other in WORKLOADS:
        ours, theirs = race([(engine, own), (engine, other)], rounds)
        if ours.rows != theirs.rows:
            sys.exit(f'{name}: we give {ours.rows}, but {peer} gives {theirs.rows}')
        yield engines.ratio_row(name, f'{peer}, SQLite {version}', ours, theirs)


def table(data: Path, rounds: int) -> Iterator[str]:
    yield engines.RATIO_HEADINGS
    for engine in filter(None, [engines.sqlite(), engines.newest_sqlite()]):
        with engine:
            yield from beside_sqlite(engine, data, rounds)


def tenfold(data: Path, share: float, rounds: int) -> tuple[str, str]:
    """Both are past 32 MB, from where glibc maps fresh pages for each buffer, which costs more."""
    sql = "select length(simfil_replace(doc, '**.mag', '_ * 2')) from t"
    features = f"simfil_read({literal(data / 'earthquakes.jsonl')})"
    with engines.sqlite() as small, engines.sqlite() as large:
        for engine, copies in ((small, 40), (large, 400)):
            repeats = f"simfil_each('0', 'range(1, {max(int(copies * share), 1)})...')"
            engine.run('create table t as select json_group_array(json(doc)) as doc '
                       f'from {repeats}, {features}')
        a, b = race([(small, sql), (large, sql)], min(rounds, 3))
    return ('`simfil_replace`, ten times the edits in ten times the document',
            f'{b.seconds / a.seconds:.1f} times as long, {b.peak:.0f} MB against {a.peak:.0f}')
