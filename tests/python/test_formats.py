"""YAML, TOML and logs, by their specifications and as Windows saves them."""
import json
import random
import sqlite3

import pytest
import yaml

from support import column, one


@pytest.mark.parametrize('kind, text, expected', [
    ('yaml', '[no, on, ~, Null, TRUE, 0o17, 0x1F, 017, 1_0, .5, 1e3, +1, 2001-01-02]',
     ['no', 'on', None, None, True, 15, 31, 17, '1_0', 0.5, 1000, 1, '2001-01-02']),
    ('yaml', '[!!str 1, ! 2, "3", !!int "4", !!float 5, !own x]',
     ['1', '2', '3', 4, 5, {'!own': 'x'}]),
    ('yaml', 'a: |\n x\n y\nb: >-\n x\n y\n\nc: |+\n z\n\n',
     {'a': 'x\ny\n', 'b': 'x y', 'c': 'z\n\n'}),
    ('yaml', r'a: "\x41\u00fc\U0001F600\0\N\/"', {'a': 'Aü😀\0\x85/'}),
    ('yaml', r'{"a": "\uD83D\uDE00"}', {'a': '😀'}),
    ('yaml', 'a: &x {p: 1, q: 2}\nb: {q: 3, <<: *x}\nc: {"<<": 1}',
     {'a': {'p': 1, 'q': 2}, 'b': {'q': 3, 'p': 1}, 'c': {'<<': 1}}),
    ('yaml', '1: a\ntrue: b\n? [x]\n: c\nd:', {'1': 'a', 'true': 'b', '["x"]': 'c', 'd': None}),
    ('yaml', "- 'a = '''' or b'\n- \"C:\\\\\\\n  temp\"", ["a = '' or b", 'C:\\temp']),
    ('yaml', '- >\n  a\n\n   b\n- |2\n   \n\n', ['a\n\n b\n', ' \n']),
    ('yaml', '- a: |\n  b: >+ # c\n\n  c: 1\n', [{'a': '', 'b': '\n', 'c': 1}]),
    ('yaml', '|\n%ab\n  cd\n\nef\n', '%ab\n  cd\n\nef\n'),
    ('yaml', '- &a 1\n- &a 2\n- *a', [1, 2, 2]),
    ('toml', 'z = 0x10\na = 1_000\nm = -9223372036854775808', {'z': 16, 'a': 1000, 'm': -2**63}),
    ('toml', 'a = 1979-05-27 07:32:00Z\nb = 1979-05-27\nc = 07:32:00.5',
     {'a': '1979-05-27T07:32:00Z', 'b': '1979-05-27', 'c': '07:32:00.5'}),
    ('toml', '[[t]]\nb.c = 1\n[[t]]\n[s]\n"" = """\nx\\\n  y"""',
     {'t': [{'b': {'c': 1}}, {}], 's': {'': 'xy'}})])
def test_conversion(db, kind, text, expected):
    converted = json.loads(one(db, 'SELECT simfil_json(?, ?)', text, kind))
    assert converted == expected and list(converted) == list(expected)


LAUGHS = 'a0: &a0 [x, x]\n' + ''.join(f'a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n' for n in range(60))


@pytest.mark.parametrize('kind, text, cause', [
    ('yaml', LAUGHS, 'limit'), ('yaml', 'a: *x', 'line 1'), ('yaml', '&a [*a]', 'line 1'),
    ('yaml', 'a: 1\na: 2', '"a" repeats'), ('yaml', 'a:\n\t- b: [', 'line'),
    ('yaml', 'a:\n  - 1\n%b: 2\n', 'line 3'), ('yaml', '---\n%b: 2\n', 'line 2'),
    ('yaml', 'a: ' + '[' * 100_000, 'nest'), ('yaml', '- ' * 100_000, 'nest'),
    ('toml', 'a = 1\na = 2', 'line 2'), ('toml', 'a = 1979-02-30', 'line 1'),
    ('toml', 'a = ' + '[' * 100_000, 'line 1'), ('toml', 'a.' * 100_000 + 'a = 1', 'line 1')],
    ids=range(13))
def test_refusals(db, tmp_path, kind, text, cause):
    path = tmp_path / f'bad.{kind}'
    path.write_text(text)
    with pytest.raises(sqlite3.Error, match=f'bad.{kind}.*{cause}'):
        column(db, 'SELECT doc FROM simfil_read(?)', str(path))


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
@pytest.mark.parametrize('line_end', ['\n', '\r\n'])
@pytest.mark.parametrize('name, text, rows', [
    ('A.YML', 'a: |\n  ü\n  x\n---\nb: 1\n',
     [('{"a":"ü\\nx\\n"}', 'yaml', 1), ('{"b":1}', 'yaml', 5)]),
    ('A.TOML', 'a = """\nü\nx"""\n', [('{"a":"ü\\nx"}', 'toml', 1)]),
    ('A.LOG', 'Grüezi\n\n12:00 {"a":1}\n', [('Grüezi', 'log', 1), ('{"a":1}', 'log', 3)])])
def test_savings(db, tmp_path, encoding, line_end, name, text, rows):
    (tmp_path / name).write_bytes(text.replace('\n', line_end).encode(encoding))
    sql = 'SELECT doc, format, line FROM simfil_read(?)'
    assert db.execute(sql, [str(tmp_path)]).fetchall() == rows


def test_what_pyyaml_writes_comes_back(db):
    rng = random.Random(14)
    pieces = ['a', 'b c', ' ', '\n', '\n', '\t', '#', ': ', '- ', '"', "'", '\\', '😀', '---', '|']

    def text():
        return 'q' * rng.randint(0, 1) + ''.join(rng.choices(pieces, k=rng.randint(0, 6)))

    def value(depth):
        if depth == 0 or rng.random() < 0.4:
            return text()
        items = [value(depth - 1) for _ in range(rng.randint(0, 3))]
        return rng.choice([items, {text(): item for item in items}, [items, items]])

    for _ in range(1500):
        document = {'k': value(3)}
        written = yaml.safe_dump(document, default_style=rng.choice([None, '|', '>', '"', "'"]),
                                 default_flow_style=rng.random() < 0.2, width=rng.choice([10, 80]),
                                 allow_unicode=True, indent=rng.randint(2, 4))
        read = json.loads(one(db, "SELECT simfil_json(?, 'yaml')", written))
        assert read == yaml.safe_load(written), written


@pytest.mark.parametrize('text, docs', [
    ('up\nI {"a":1,"b":{"a":2}\nUser{id:1}\n${}\nn={"a":3}\n',
     ['up', 'I {"a":1,"b":{"a":2}', 'User{id:1}', '${}', '{"a":3}']),
    ('[1,2],\n[3,4],\n', ['[1,2]', '[3,4]']), ('"s"[1,2]\n', ['"s"', '[1,2]'])])
def test_what_a_log_is_taken_to_hold(db, tmp_path, text, docs):
    (tmp_path / 'a.log').write_text(text)
    assert column(db, 'SELECT doc FROM simfil_read(?)', str(tmp_path)) == docs
