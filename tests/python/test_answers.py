"""Values, totals and tables from files, through the command and through SQL."""
import csv
import io
import json
import random
import shlex
import sqlite3
import subprocess

import pytest

from support import COMMAND, EXTENSION, ROOT, run_tool
from test_command import PLACES, simfil

SALES = b'{"shop": "a", "n": 2}\n{"shop": "b", "n": 5}\n{"shop": "a", "n": 4}\n'
ARRAY = b'[{"shop": "a", "n": 2}, {"shop": "b", "n": 5}]'


@pytest.mark.parametrize('words, text, printed', [
    (['-s', 'group(*, shop).{key, n: sum(items.*.n)}'], SALES,
     '{"key":"a","n":6}\n{"key":"b","n":5}\n'),
    (['-sH', 'arr(top(*, 1, n).shop, #_)'], SALES, '-:2:"b"\n3\n'),
    (['-s', '*{n > avg($.*.n)}.@line'], SALES, '2\n3\n'),
    (['-s', '#_'], b'', '0\n'),
    (['-p', 'arr(_, a[0])'], b'{"a":[1.50,"{,\\\\"],"b":{}}',
     '{\n  "a": [\n    1.50,\n    "{,\\\\"\n  ],\n  "b": {}\n}\n1.50\n'),
    (['--csv', '_'], b'{"a": -1.50}\n{"=b": "-x", "a": [1, 2]}\n7\n',
     'a,\'=b,value\n-1.50,,\n"[1,2]",\'-x,\n,,7\n'),
    (['--csv', '-r', '{a,}'], b'{"a": "=1"}\n{}\n', 'a\n=1\n""\n'),
    (['--tsv', '_'], b'{"a": "x\\ty\\n\\\\", "b": "\\"=1\\""}', 'a\tb\nx\\ty\\n\\\\\t\'"=1"\n'),
    (['--arg=', '--arg', '[x]', 'arr($1, $2)'], b'0', '""\n"[x]"\n'),
    (['--arg=[[xx]]', '--argjson', '[[11]]', 'arr($1, $2)'], b'0', '"[[xx]]"\n[[11]]\n'),
])
def test_what_it_prints(words, text, printed):
    assert simfil(*words, input=text) == (0, printed, '')


def test_a_file_may_have_brackets_for_a_name(tmp_path):
    (tmp_path / '[x]').write_text('{"a": 1}')
    assert run_tool(EXTENSION.parent / 'bin/simfil', 'a', '[x]', cwd=tmp_path).stdout == '1\n'


def test_csv_reads_back_although_its_last_column_comes_late():
    chance = random.Random(2)
    rows = [{key: ''.join(chance.choices('ab ,"\n\rü', k=40)) for key in chance.sample('pqr', 2)}
            for _ in range(60_000)] + [{'late': 'x'}]
    printed = simfil('--csv', '-r', '_', input='\n'.join(map(json.dumps, rows)).encode())[1]
    read = csv.DictReader(io.StringIO(printed, newline=''))
    assert [{key: it for key, it in row.items() if it != ''} for row in read] == rows


def test_a_record_may_have_more_values_than_a_batch_holds():
    printed = simfil('range(1, _)...', input=b'2\n600000\n1\n')[1]
    assert printed.split() == [str(n) for n in [1, 2, *range(1, 600_001), 1]]


@pytest.mark.parametrize('query, text, answer', [
    ('sum(n)', SALES, '11'), ('{n: count(_), top: max(n * 2)}', SALES, '{"n":3,"top":10}'),
    ('*.shop', ARRAY, '"a" "b"'), ('sum(*{n > 2}.n)', ARRAY, '5'), ('count(*)', ARRAY, '2'),
    ('n > 4', SALES * 2, '{"shop": "b", "n": 5} {"shop": "b", "n": 5}'),
    ('features.*{properties.name == "Bern"}.properties.kind', None, '"city"'),
    ('#features', None, '10')])
def test_the_hinted_command_gives_the_answer(query, text, answer):
    text = text or (ROOT / PLACES).read_bytes()
    said = simfil(query, input=text)[2]
    assert said.count('hint:') == 1
    corrected = shlex.split(said.splitlines()[-1].partition('simfil ')[2])
    code, printed, said = simfil(*corrected, input=text)
    assert (code, printed.split(), said) == (0, answer.split(), '')


@pytest.mark.parametrize('query, text', [
    ('sum(n)', b'{"n": [1, 2]}\n{"n": 3}\n'), ('sum(n)', b'{"n": 1}'),
    ('*.v', b'[{"a": {"v": 1}}]'),
    ('ok', b'{"ok": false}\n' * 4 + b'{"ok": true}'), ('features.*', b'{"features": [1]}')])
def test_no_hint_where_the_query_may_be_meant(query, text):
    assert simfil(query, input=text)[2] == ''


def test_limits_are_spoken_of_as_flags():
    said = simfil('--limit', 'steps=1', 'count(range(1, 1e6)...)', input=b'0')[2]
    assert '--limit steps=' in said and 'simfil_limit' not in said
    assert 'there are steps' in simfil('--limit', 'step=1', '_')[2]


def test_a_layer_is_slurped(tmp_path):
    run_tool('ogr2ogr', tmp_path / 'a.gpkg', ROOT / PLACES)
    query = 'top(*, 1, properties.elevation).{properties.name, n: count($.*)}'
    assert simfil('-s', query, tmp_path / 'a.gpkg') == simfil('-s', query, PLACES)
    assert simfil('-r', '_{@line == 2}.@format', tmp_path / 'a.gpkg')[1] == 'layer\n'


@pytest.fixture(scope='module')
def lines(tmp_path_factory):
    chance = random.Random(3)
    path = tmp_path_factory.mktemp('answers') / 'a.jsonl'
    choices = ['1', '2.50', '"x"', '"\\u00fc"', '[1, {"n": 2}]', 'null', 'true', '1e30', '9' * 22]
    path.write_text(''.join(f'{{"id": {n}, "v": {chance.choice(choices)}, '
                            f'{chance.choice("abb")}: 1}}\n'
                            .replace('b:', '"b":') for n in range(60_000)))
    return str(path)


@pytest.mark.parametrize('columns', [
    "simfil_value(doc, 'v'), json_array(simfil_value(doc, 'v')), simfil_match(doc, 'v > $1', 1)",
    "simfil_array(doc, '**.n'), simfil_value(doc, '@line'), simfil_value(doc || ' ', 'id')",
    "simfil_value(doc, 'id + $1', line / 20000), simfil_value(doc, iif(line < 30000, 'v', 'id'))",
    "iif(line < 50000, simfil_value(doc, '1 / (50000 - id)'), 0), simfil_value('[7]', '*')",
    "simfil_value(doc, 'count(range(1, if(id == 40000, 1000000, 1))...)')"])
@pytest.mark.parametrize('query', ['', ", 'b'"])
def test_calls_that_threads_compute_ahead_give_the_plain_answers(db, lines, columns, query):
    def rows(threads):
        db.execute("SELECT simfil_limit('threads', ?)", [threads])
        return db.execute(f'SELECT {columns} FROM simfil_read(?{query})', [lines]).fetchall()
    assert rows(4) == rows(1)


def test_a_call_that_fails_ahead_fails_in_its_place(db, lines):
    with pytest.raises(sqlite3.Error, match=r'^simfil: division by zero'):
        db.execute("SELECT sum(simfil_value(doc, '1 / (50000 - id)')) FROM simfil_read(?)", [lines])


def test_an_unused_parameter_of_an_edit_is_logged():
    said = run_tool('sqlite3', ':memory:', '.log stderr', f'.load {EXTENSION}',
                    "SELECT simfil_remove('{}', 'a', 'b') FROM json_each('[1, 2]')",
                    "SELECT simfil_replace('{}', 'a[$1]', '$2', 1, 2)").stderr
    assert said.count('no query uses') == 1 and 'simfil_remove()' in said


@pytest.mark.parametrize('layout', ['--csv', '-p'])
@pytest.mark.parametrize('words', [
    ['{p}'], ['-s', '*.{p}'], ['-s', '_[0].{p}'], ['-s', 'max(*.p)']])
def test_numbers_keep_their_digits(layout, words):
    run = subprocess.run([COMMAND, layout, *words], input='{"p": 1.50}\n', capture_output=True,
                         text=True)
    assert '1.50' in run.stdout


@pytest.mark.parametrize('words, proposal', [
    (['n / sum(n)'], "simfil -s 'sum(*.n)'"), (['-s', 'count(n)'], "simfil -s 'count(*.n)'"),
    (['-m', 'any(n > 1)'], None), (['-c', 'max(n) > 1'], None), (['*.n'], None)])
def test_a_hint_proposes_only_what_works(words, proposal):
    run = subprocess.run([COMMAND, *words], input='{"n": 1, "k": {"n": 5}}\n{"n": 2}\n',
                         capture_output=True, text=True)
    assert run.stderr.partition('try: ')[2].strip() == (proposal or '')
