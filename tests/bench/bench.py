"""Times simfil beside its peers, checks that the answers agree, and prints Markdown tables."""
import argparse
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import answers
import datasets
import editing
import files
import geometry_growth
import growth
import indexes
import layers
import peers
from chart import chart


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog='scripts/bench', description=__doc__)
    parser.add_argument(
        'data',
        nargs='?',
        type=Path,
        metavar='DATA_FOLDER',
        help='the real data sets; without it, look-alikes are generated',
    )
    parser.add_argument('--rounds', type=int, default=9, help='the best of how many counts')
    parser.add_argument('--share', type=float, default=1, help='scales down all generated data')
    parser.add_argument('--only', choices=['peers', 'growth', 'indexes', 'files', 'answers',
                                           'layers', 'editing'])
    parser.add_argument('--chart', type=Path, metavar='FILE', help='also draw the ratios as SVG')
    parser.add_argument(
        '--install-peers',
        action='store_true',
        help='first install SpatiaLite, GDAL, DuckDB, PostgreSQL and the newest SQLite',
    )
    arguments = parser.parse_args()
    if arguments.data and not (arguments.data / 'earthquakes.geojson').exists():
        parser.error(
            f'{arguments.data} has no earthquakes.geojson; docs/performance.md lists the files'
        )
    return arguments


def print_comparisons(data: Path, arguments: argparse.Namespace, skipped: list[str]) -> None:
    print('| Workload | Form | Peer | Floor ms | Ours ms | Peer ms | Times faster | Peak MB |')
    print('|---|---|---|--:|--:|--:|--:|--:|')
    done = []
    for it in peers.comparisons(data, arguments.rounds, skipped):
        done.append(it)
        print(
            f'| {it.workload:17} | {it.form:5} | {it.peer:16} | {it.floor * 1e3:5.1f} '
            f'| {it.ours * 1e3:5.1f} | {it.theirs * 1e3:6.1f} | {it.ratio:4.1f} | {it.peak:3.1f} |',
            flush=True,
        )
    print()
    if arguments.chart:
        arguments.chart.write_text(chart(done))


def print_growth(data: Path, arguments: argparse.Namespace, skipped: list[str]) -> None:
    print('| Job | Measured |\n|---|---|')
    for job, measured in itertools.chain(
        growth.own_calls(data, arguments.rounds),
        growth.tenfold(arguments.share, arguments.rounds),
        geometry_growth.tenfold(arguments.share, arguments.rounds),
        [editing.tenfold(data, arguments.share, arguments.rounds)],
        growth.large_inputs(data, arguments.share),
    ):
        print(f'| {job} | {measured} |', flush=True)
    print()


def print_tables(tables: Iterator[Iterator[str]]) -> None:
    for table in tables:
        for line in table:
            print(line, flush=True)
        print()


def main() -> None:
    arguments = parse_arguments()
    skipped: list[str] = []
    with tempfile.TemporaryDirectory(prefix='simfil-bench-') as folder:
        datasets.write_tables(arguments.data, Path(folder), arguments.share)
        if arguments.only in (None, 'peers'):
            print_comparisons(Path(folder), arguments, skipped)
        if arguments.only in (None, 'growth'):
            print_growth(Path(folder), arguments, skipped)
        if arguments.only in (None, 'indexes'):
            print_tables(indexes.tables(Path(folder), arguments.rounds, arguments.share, skipped))
        if arguments.only in (None, 'files'):
            print_tables(files.tables(Path(folder), arguments.rounds, arguments.share, skipped))
        if arguments.only in (None, 'answers'):
            print_tables(answers.tables(Path(folder), arguments.rounds, skipped))
        if arguments.only in (None, 'layers'):
            print_tables(iter([layers.table(Path(folder), arguments.rounds, skipped)]))
        if arguments.only in (None, 'editing'):
            print_tables(iter([editing.table(Path(folder), arguments.rounds)]))
    for peer in skipped:
        print(f'Skipped {peer}, which is not installed; scripts/bench --install-peers installs it.')


if __name__ == '__main__':
    main()
