"""YAML as people write it: loose indentation, tags, empty documents, templates and YAML 1.2."""
import json
import random
import sqlite3

import pytest
import yaml

from support import one

# libyaml refuses this version, so what follows it goes to libfyaml.
FOR_LIBFYAML = '%YAML 1.3\n---\n'
either_parser = pytest.mark.parametrize('start', ['', FOR_LIBFYAML], ids=['libyaml', 'libfyaml'])


def read(db, text):
    converted = one(db, "SELECT simfil_json(?, 'yaml')", text)
    assert converted is not None, refusal(db, text)
    return json.loads(converted)


def refusal(db, text):
    return one(db, "SELECT simfil_json_error(?, 'yaml')", text)


def rows(db, tmp_path, text):
    path = tmp_path / 'a.yaml'
    path.write_text(text)
    return db.execute("SELECT doc, line FROM simfil_read(?) WHERE format = 'yaml'",
                      [str(path)]).fetchall()


@pytest.mark.parametrize('text', [
    'months:\n-\n- Jan\n-\n', 'job:\n  os: [\n    linux,\n    mac\n  ]\n', 'a: {\nb: 1\n}\n',
    'a:\n  d: "one\n  two"\n', "a:\n  - 'one\ntwo'\n", '&k a: 1\nb: {*k: 2}\n',
    'a: |\n  x', 'a: >\n  x\n  y', 'a: |+\n  x\n\n  y', 'a: |\n  \t\n  x\n',
    'a: [\n"x ?y"\n]\n', 'run: echo ${{ github.sha }}\n', 'a: "{{ x }}"\nb: x {{ y }}\n',
    'a: |\n  {{- if .x }}\n'])
def test_what_pyyaml_reads(db, text):
    assert read(db, text) == yaml.safe_load(text)


@pytest.mark.parametrize('text, expected', [
    ('- a\x85b\n- "c\u2028 d"\n- e\u2029- f\n', ['a\x85b', 'c\u2028 d', 'e\u2029- f']),
    ('- &a:b x\n- *a:b\n- &c?d y\n- &ü z\n- *ü\n', ['x', 'x', 'y', 'z', 'z']),
    ('[?x, :y]', ['?x', ':y']), ('{?x: 1}', {'?x': 1}), ('{"a":1}', {'a': 1}),
    (': a\n', {'null': 'a'}), ('{a\n: b}', {'a': 'b'}), ('-\ta\n', ['a']),
    ('--- |\n# text\n', '# text\n'), ('--- >\na\nb\n...\n# end\n', 'a b\n'), ('|\na', 'a'),
    ('a: |\n  x\n   ', {'a': 'x\n \n'}), ('%OTHER x\n---\na\n', 'a'),
    ('{{a: 1}: b}', {'{"a":1}': 'b'}), ('{ {a} }', {'{"a":null}': None}),
    ('[0644, 0o644, 1:30, 1_000, yes, 1e3]', [644, 420, '1:30', '1_000', 'yes', 1000])])
def test_what_yaml_12_means(db, text, expected):
    assert read(db, text) == expected


@either_parser
@pytest.mark.parametrize('text, expected', [
    ('a: !Ref Stage', {'a': {'!Ref': 'Stage'}}),
    ('!If [Big, !Ref S, !Sub {a: 1}]', {'!If': ['Big', {'!Ref': 'S'}, {'!Sub': {'a': 1}}]}),
    ('- !n 5\n- !n "5"\n- !n\n- !n |\n  5\n',
     [{'!n': 5}, {'!n': '5'}, {'!n': None}, {'!n': '5\n'}]),
    ('- &a !t x\n- *a\n- !t &b [1]\n- *b', [{'!t': 'x'}] * 2 + [{'!t': [1]}] * 2),
    ('!!python/tuple [1]', {'!!python/tuple': [1]}),
    ('!<tag:example.com,2000:a> b', {'tag:example.com,2000:a': 'b'}),
    ('[!!binary aGk=, !!set {a}, !!timestamp 2001-01-02, ! 5, ! [1]]',
     ['aGk=', {'a': None}, '2001-01-02', '5', [1]]),
    ('!t a: 1', {'{"!t":"a"}': 1}),
    ('- &a !t {p: 1}\n- {<<: *a, q: 2}\n- <<: [*a]',
     [{'!t': {'p': 1}}, {'p': 1, 'q': 2}, {'p': 1}]),
    ('<<: !include base.yaml', {'<<': {'!include': 'base.yaml'}})])
def test_tags(db, start, text, expected):
    assert read(db, start + text) == expected


@either_parser
def test_tags_count_against_the_limits(db, start):
    assert refusal(db, start + '!t [' * 500 + ']' * 500) is None
    assert 'nest' in refusal(db, start + '!t [' * 500 + '!t a' + ']' * 500)
    assert 'nest' in refusal(db, start + '!t [' * 1000 + ']' * 1000)
    db.execute("SELECT simfil_limit('memory', 1e7)")
    with pytest.raises(sqlite3.Error, match='grows past its limit'):
        read(db, f'{start}- &a !{"t" * 5000} x\n' + '- *a\n' * 1000)


def test_empty_documents_are_no_records(db, tmp_path):
    text = '# a\n---\n# b\n---\nnull\n---\n---\n~\n--- ""\n--- !t\na: 1\n---\n...\n'
    assert rows(db, tmp_path, text) == [('null', 5), ('null', 8), ('""', 9), ('{"!t":{"a":1}}', 11)]


@either_parser
def test_an_empty_document_is_not_a_second_one(db, start):
    assert read(db, start + '# a\n---\nb: 1\n---\n') == {'b': 1}


@pytest.mark.parametrize('text', [
    '\ufeff# a\n\ufeffa: 1\n', '---\n\ufeffa: 1\n', '---\n...\n\ufeff%YAML 1.2\n---\na: 1\n',
    '---\n\ufeff---\na: 1\n', 'a: 1\n\ufeff# next\n---\n'])
def test_a_byte_order_mark_before_a_document(db, text):
    assert read(db, text) == {'a': 1}


def test_a_byte_order_mark_in_quotes_is_text(db):
    assert read(db, '"a\n\ufeffb"') == 'a \ufeffb'


@either_parser
@pytest.mark.parametrize('line', [
    'name: {{ .Name }}', 'name: {{.Name}}', 'name: {{ .a }}-x', '{{- if .a }}', '{{ end }}',
    '{{ .key }}: 1', 'name: [{{ a }}, b]', 'name: {{ .a | default "x: y" | quote }}',
    'name: "{{ include "x" . }}"', '{{/* a comment', '  {{- toYaml . | nindent 2 }}',
    'name: {{ f(a, b, b, c) }}', '{% if a %}'])
def test_templates_are_named(db, start, line):
    message = refusal(db, f'{start}kind: "Job"\n{line}\nlast: 1\n')
    assert 'template' in message and message.endswith(f'line {len(start.splitlines()) + 2}')


@pytest.mark.parametrize('text, cause', [
    ('a: |\n  {{ x }}\nb: c: d\n', 'line 3'), ('a: ["{{ x }}", @]\n', 'line 1'),
    ('a: ${{ x }}: y\n', 'line 1'), ('a: b: c # {{ x }}\n', 'line 1'),
    ('a: b: c\nd: 1\ne: {{ x }}\n', 'line 1'), ('a: "b\nc: 1\nd: 2\n', 'from line 1, at line 3'),
    ('&ü a: |\n  {{ x }}\nb: c: d\n', 'line 3'),
    ('a: [\n1\n]\nb: 1\nc: d: e\n', 'line 5'), ('&ü a: 1\nb: 1\nc: d: e\n', 'line 3'),
    ('a: b: c\nd: "' + '[' * 60_000 + '"', 'not allowed in this context, at line 1'),
    ('?\n  b: \t:|\n!!str:\n', 'line'), ('&ü a: [ |\n ]\n', 'line 1'),
    ('a: b: c\nd:' + ' ' * 50_000, 'not allowed in this context, at line 1'),
    (''.join(f'%TAG !t{n}! x\n' for n in range(101)) + '---\na\n', '100 %TAG lines')],
    ids=range(14))
def test_other_refusals_keep_their_cause(db, capfd, text, cause):
    message = refusal(db, text)
    assert cause in message and 'template' not in message
    assert capfd.readouterr().err == ''


@either_parser
def test_many_empty_block_scalars(db, start):
    text = start + '- a: |\n  b:\n    >+\n\n  c: 1\n' * 20_000
    assert read(db, text) == [{'a': '', 'b': '\n', 'c': 1}] * 20_000


def test_a_long_run_of_blanks(db):
    assert read(db, '- ' + ' ' * 1_000_000 + '["a ?b"]') == [['a ?b']]


def test_a_long_line_needs_no_more_memory_than_many_lines(db):
    db.execute("SELECT simfil_limit('memory', 1e6)")
    assert read(db, '[' + 'a,' * 2000 + ']') == ['a'] * 2000


def test_both_parsers_agree_with_pyyaml(db):
    rng = random.Random(22)
    pieces = ['a', 'b c', ' ', '\n', '\n', '#', ': ', '- ', '"', "'", '\\', ' |', ' >', '?x', '&a:']

    def value(depth):
        if depth == 0 or rng.random() < 0.3:
            return ''.join(rng.choices(pieces, k=rng.randint(0, 4)))
        items = [value(depth - 1) for _ in range(rng.randint(1, 3))]
        return rng.choice([items, {f'k{n}': item for n, item in enumerate(items)}])

    for _ in range(500):
        document = [value(3)]
        written = yaml.safe_dump(document, default_style=rng.choice([None, '|', '>']),
                                 indent=rng.randint(2, 4))
        assert read(db, written) == read(db, FOR_LIBFYAML + written) == document, written
