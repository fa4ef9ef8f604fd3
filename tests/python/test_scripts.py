import gzip
import shutil

import pytest

from support import EXTENSION, ROOT, run_tool


def test_the_demo_shows_queries_beside_their_results(tmp_path):
    printed = run_tool(ROOT / 'scripts/demo', cwd=tmp_path).stdout
    assert "simfil_match(doc, 'properties.elevation > 1000')" in printed
    assert '│ Zermatt ' in printed and '│ Lucerne ' in printed


def test_the_demo_takes_any_file_name_and_query_as_text(tmp_path):
    name = '-it\'s "a" file.gz'
    (tmp_path / name).write_bytes(gzip.compress(b'{"road":{"name":"O\'Hara"}}\n{"road":{}}\n'))
    assert 'road.name' in run_tool(ROOT / 'scripts/demo', name, cwd=tmp_path).stdout
    query = 'road\n.name{_ == "O\'Hara"} -- \');'
    assert "│ O'Hara " in run_tool(ROOT / 'scripts/demo', name, query, cwd=tmp_path).stdout


def test_the_demo_fails_with_the_cause(tmp_path):
    demo = run_tool(ROOT / 'scripts/demo', 'nothing.json', cwd=tmp_path, check=False)
    assert demo.returncode != 0 and 'No such file' in demo.stderr


def test_the_benchmark_runs_and_its_peers_agree(tmp_path):
    chart = tmp_path / 'chart.svg'
    printed = run_tool(
        ROOT / 'scripts/bench', '--share', '0.002', '--rounds', '1', '--chart', chart
    ).stdout
    assert '| points-in-country ' in printed and '| One document' in printed
    assert 'one-field' in chart.read_text()


def test_only_the_entry_points_are_exported_and_sqlite_is_not_linked():
    exported = run_tool('nm', '-D', '--defined-only', '--format=just-symbols', EXTENSION).stdout
    assert exported.split() == ['sqlite3_extension_init', 'sqlite3_simfil_init']
    assert 'sqlite' not in run_tool('nm', '-D', '--undefined-only', EXTENSION).stdout


@pytest.mark.parametrize('file, line, complaint', [
    ('eval/base/arena.hpp', '#include "eval/vm/machine.hpp"', 'eval/base may not include'),
    ('eval/json/encodings.cpp', '#include <eval/regex/regex.hpp>', 'eval/json may not include'),
    ('sql/host/api.hpp', '#include "../tables/tables.hpp"', 'sql/host may not include'),
    ('eval/stray/new.cpp', 'int x;', 'eval/stray is not in'),
])
def test_an_include_against_the_layers_is_refused(tmp_path, file, line, complaint):
    for folder in ('cmake', 'system', 'text', 'parser', 'eval', 'sql', 'extension', 'cli'):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    run_tool(ROOT / 'scripts/check-layers', tmp_path)
    (tmp_path / file).parent.mkdir(exist_ok=True)
    with (tmp_path / file).open('a') as source:
        print(line, file=source)
    result = run_tool(ROOT / 'scripts/check-layers', tmp_path, check=False)
    assert (result.returncode != 0, complaint in result.stderr) == (True, True)
