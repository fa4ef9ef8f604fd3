"""Edits from the command, printed and in place."""
import gzip
import json
import os
import random
import resource
import signal
import subprocess

import pytest

from support import COMMAND, one
from test_command import simfil, wait_until

COLLECTION = ('{"type": "FeatureCollection", "crs": "EPSG:2056", "features": [\n'
              '{"type": "Feature", "n": 1},\n{"type": "Feature", "n": 2}\n]}')


@pytest.mark.parametrize('words, before, after', [
    (['--set', 'a', '_ + 1'], "{a: 0x1, /* b */ 'c': +.5,}", "{a: 2, /* b */ 'c': +.5,}"),
    (['--set', 'b.c', '1'], '{\r\n  "a": 1 // one\r\n}\r\n',
     '{\r\n  "a": 1, // one\r\n  "b": {\r\n    "c": 1\r\n  }\r\n}\r\n'),
    (['--set', 'b', '2'], '{\n\ta: 1,\n}', '{\n\ta: 1,\n\t"b": 2,\n}'),
    (['--set', 'b', '$.a', '--remove', 'a'], '// head\n{"a": [1.50]}', '// head\n{"b": [1.50]}'),
    (['--remove', 'a'], '{\n a: 1, // why\n b: 2\n}', '{\n // why\n b: 2\n}'),
    (['--remove', 'b'], '{\n a: 1, // why\n b: 2\n}', '{\n a: 1 // why\n}'),
    (['--remove', 'b'], '{a: 1, // why\n b: 2}', '{a: 1 // why\n }'),
    (['--remove', '*'], '{a: 1, b: 2,}', '{}'),
    (['--replace', 'n', '-_'], '{"n": 1}\r\nno JSON\r\n\r\n{"n": 2}{"n": 3}',
     '{"n": -1}\r\nno JSON\r\n\r\n{"n": -2}{"n": -3}'),
    (['--remove', '_{n != 2}'], '{"n": 1}\r\n{"n": 2}\r\n{"n": 3}', '{"n": 2}\r\n'),
    (['--remove', 'k'], 'up\n10:00 INFO {"k": 1, "n": 2}\n', 'up\n10:00 INFO {"n": 2}\n'),
    (['--remove', '_{_ != 2}'], '[\n 1,\n 2, // two\n 3\n]', '[\n 2 // two\n \n]'),
    (['--remove', '_'], '[1, 2,]', '[]'),
    (['--set', 'n', '@line'], COLLECTION, COLLECTION.replace('2}', '3}').replace('1}', '2}')),
])
@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
def test_every_other_byte_stays(tmp_path, words, before, after, encoding):
    path = tmp_path / 'a'
    path.write_bytes(before.encode(encoding))
    code, printed, said = simfil(*words, '--in-place', path)
    assert (code, printed) == (0, '')
    assert '1 line gave no record' in said if 'no JSON' in before or 'up\n' in before else not said
    assert path.read_bytes() == after.encode(encoding) and os.listdir(tmp_path) == ['a']


def commented(chance, value):
    """As JSON5, with numbered comments in its gaps."""
    def gap():
        return chance.choice(['', ' ', '\n ', f'/* <{chance.random()}> , */',
                              f' // <{chance.random()}> ]\n'])
    if not isinstance(value, (dict, list)):
        return json.dumps(value)
    items = ([f'{key}: {commented(chance, it)}' for key, it in value.items()]
             if isinstance(value, dict) else [commented(chance, it) for it in value])
    inside = ','.join(gap() + it + gap() for it in items)
    inside += chance.choice(['', ',' + gap()]) if items else ''
    return ('{%s}' if isinstance(value, dict) else '[%s]') % inside


@pytest.mark.parametrize('words, sql', [
    (['--remove', '**{_ == 1}'], "simfil_remove(?, '**{_ == 1}')"),
    (['--set', '**{@kind == "object"}.c.d', '5'],
     """simfil_set(?, '**{@kind == "object"}.c.d', 5)""")])
def test_an_edit_among_comments_means_what_it_does_in_sql(db, tmp_path, words, sql):
    chance = random.Random(1)

    def value(depth):
        if depth == 0 or chance.random() < .5:
            return chance.choice([1, 1, 2])
        items = [value(depth - 1) for _ in range(chance.randrange(4))]
        return items if chance.random() < .5 else dict(zip('abe', items))

    texts = [commented(chance, {'a': value(3), 'b': value(3)}) for _ in range(300)]
    for n, text in enumerate(texts):
        (tmp_path / f'{n}.json5').write_text(text)
    assert simfil(*words, '--format', 'document', '--in-place', tmp_path) == (0, '', '')
    for n, text in enumerate(texts):
        edited = (tmp_path / f'{n}.json5').read_text()
        assert one(db, 'SELECT simfil_json(?)', edited) == one(db, f'SELECT {sql}', text), text
        assert edited.count('<') == text.count('<'), text


def test_edits_are_printed_in_order():
    assert simfil('--set', 'a.b', '$1', '--arg', 'x', '--replace', '**.b', 'upper(_)', '--remove',
                  '_{n == 2}', input=b'{"n": 1.50}\n{"n": 2}\n{n: 3 /* c */}\n') == (
        0, '{"n": 1.50, "a": {"b": "X"}}\n{"n":3,"a":{"b":"X"}}\n', '')
    code, printed, said = simfil('--remove', 'tokn', input=b'{"token": 1}')
    assert (code, printed) == (1, '{"token": 1}\n') and 'did you mean token' in said


def test_mode_and_links_stay_and_no_file_is_edited_twice(tmp_path):
    (tmp_path / 'a.json').write_text('{"n": 1}')
    (tmp_path / 'a.json').chmod(0o640)
    (tmp_path / 'link.json').symlink_to('a.json')
    assert simfil('--set', 'n', '_ + 1', '--in-place', tmp_path / 'link.json', tmp_path)[0] == 0
    assert (tmp_path / 'link.json').is_symlink() and (tmp_path / 'a.json').read_text() == '{"n": 2}'
    assert (tmp_path / 'a.json').stat().st_mode & 0o777 == 0o640
    os.link(tmp_path / 'a.json', tmp_path / 'hard')
    assert 'hard links' in simfil('--set', 'n', '3', '--in-place', tmp_path / 'hard')[2]


@pytest.mark.parametrize('name, content, said', [
    ('a.yaml', b'n: 1\n', 'YAML'), ('a.toml', b'n = 1\n', 'TOML'),
    ('a.json.gz', gzip.compress(b'{"n": 1}'), 'gzip'), ('a.gpkg', b'SQLite format 3\0', 'SQLite'),
    ('a.jsonl', b'{"n": 1}\n' * 100_000 + b'{"n": 0}\n', 'line 100001: division by zero'),
    ('a.json', b'[{"n": 1}, {"n": ', 'cut off')], ids=lambda it: it if isinstance(it, str) else '')
def test_a_refused_or_failed_edit_leaves_the_file(tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    code, _, message = simfil('--replace', 'n', '10 / _', '--in-place', tmp_path / name)
    assert code == 2 and said in message
    assert (tmp_path / name).read_bytes() == content and os.listdir(tmp_path) == [name]


def test_a_full_disk_leaves_the_file(tmp_path):
    content = b'{"n": 1}\n' * 100_000
    (tmp_path / 'a.jsonl').write_bytes(content)
    code, _, said = simfil(
        '--set', 'n', '2', '--in-place', tmp_path / 'a.jsonl',
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)))
    assert code == 2 and 'stays as it was' in said
    assert (tmp_path / 'a.jsonl').read_bytes() == content and os.listdir(tmp_path) == ['a.jsonl']


def test_a_kill_leaves_the_file(tmp_path):
    content = b'{"n": 1}\n' * 200_000 + b'{"n": 1e15}\n'
    (tmp_path / 'a.jsonl').write_bytes(content)
    with subprocess.Popen([COMMAND, '--limit', 'steps=1e18', '--set', 'n', '-count(range(1, _)...)',
                           '--in-place', tmp_path / 'a.jsonl']) as process:
        def has_written():
            with open(f'/proc/{process.pid}/io') as counts:
                return int(counts.read().split()[3]) > 0
        try:
            wait_until(has_written)
        finally:
            process.send_signal(signal.SIGKILL)
    assert (tmp_path / 'a.jsonl').read_bytes() == content and os.listdir(tmp_path) == ['a.jsonl']


@pytest.mark.parametrize('words, before, after', [
    (['--remove', '_{a == 2}'], '[\n {"a":1}, // one\n {"a":2},\n {"a":3} // three\n]',
     '[\n {"a":1}, // one\n {"a":3} // three\n]'),
    (['--replace', '**{typeof(_) == "string"}', 'lower(_)'], COLLECTION,
     COLLECTION.replace('"Feature"', '"feature"')),
    (['--remove', 'type', '--remove', 'n'], COLLECTION,
     COLLECTION.split('\n')[0] + '\n{},\n{}\n]}'),
    (['--remove', '_{a == 1}'], '{"a": 1}', '')])
def test_what_was_not_edited_stays_as_it_was(tmp_path, words, before, after):
    path = tmp_path / 'a.jsonl'
    path.write_text(before)
    subprocess.run([COMMAND, *words, '--in-place', path], check=True)
    assert path.read_text() == after


@pytest.mark.parametrize('value, advice', [
    ('["a", "b"]', 'array('), ('[1]', 'array('), ('{"y": [1]}', '--argjson'), ('bob', '"bob"')])
def test_a_value_that_would_turn_into_null_is_refused(tmp_path, value, advice):
    path = tmp_path / 'a.json'
    path.write_text('{"tags": ["x"]}')
    run = subprocess.run([COMMAND, '--set', 'tags', value, '--in-place', path],
                         capture_output=True, text=True)
    assert (run.returncode, path.read_text()) == (2, '{"tags": ["x"]}') and advice in run.stderr


@pytest.mark.parametrize('query, text', [
    ('*.n', '[{"n": 1}, {"n": 2}]'), ('[0]', '[{"n": 1}, {"n": 2}]'),
    ('features.*.n', COLLECTION)])
def test_an_edit_that_is_meant_for_the_file_gets_a_hint(query, text):
    run = subprocess.run([COMMAND, '--remove', query], input=text, capture_output=True, text=True)
    assert 'try: simfil --format document --remove' in run.stderr
