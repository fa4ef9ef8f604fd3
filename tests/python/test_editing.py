"""simfil_replace and simfil_remove, beside a plain model."""
import json
import random
import sqlite3

import pytest

from support import column, one


class Pairs(list):
    """An object, whose keys may repeat."""


def random_value(rng, depth=3):
    kind = rng.randrange(6 if depth else 3)
    if kind < 3:
        return rng.choice([None, True, False, 0, 1, 7, 2.5, 'x', 'a"ü, ]', ''])
    items = [random_value(rng, depth - 1) for _ in range(rng.choice([0, 1, 2, 3, 4]))]
    return items if kind == 3 else Pairs((rng.choice('abc'), item) for item in items)


def children(value):
    """Each child's key, or None in an array, and the child."""
    if isinstance(value, Pairs):
        return list(value)
    return [(None, item) for item in value] if isinstance(value, list) else []


def below(nodes, keep=lambda key: True):
    return [(path + (at,), child) for path, value in nodes
            for at, (key, child) in enumerate(children(value)) if keep(key)]


def descendants(nodes):
    return nodes + descendants(below(nodes)) if nodes else []


def is_number(value):
    return type(value) in (int, float)


STEPS = {
    '.a': lambda nodes: below(nodes, lambda key: key == 'a'),
    '["b"]': lambda nodes: below(nodes, lambda key: key == 'b'),
    '.*': below,
    '.**': descendants,
    '[1]': lambda nodes: [it for it in below(nodes) if it[0][-1] == 1],
    '[:2]': lambda nodes: [it for it in below(nodes) if it[0][-1] < 2],
    '.(arr(a, c))': lambda nodes: below(nodes, lambda key: key in ('a', 'c')),
    '{_ == null}': lambda nodes: [it for it in nodes if it[1] is None],
    '{_ > 0}': lambda nodes: [it for it in nodes if is_number(it[1]) and it[1] > 0],
    '{not (_ == 7)}': lambda nodes: [it for it in nodes if it[1] != 7],
}


def random_choice(rng, document):
    query, nodes = '$', [((), document)]
    for step in rng.choices(list(STEPS), [3, 2, 4, 3, 1, 1, 1, 1, 1, 1], k=rng.randint(1, 3)):
        if step[1] in '1:':
            # A position in a string gives a character, which is no node.
            query += '{typeof _ == "model"}'
        query, nodes = query + step, STEPS[step](nodes)
    return query, {path for path, _ in nodes}


def is_chosen(path, siblings, at, chosen):
    key = siblings[at][0]
    return any(path + (other,) in chosen for other, (name, _) in enumerate(siblings)
               if other == at or (key is not None and name == key))


def without(value, chosen, path=()):
    if not isinstance(value, list):
        return value
    entries = children(value)
    kept = [(key, without(child, chosen, path + (at,))) for at, (key, child) in enumerate(entries)
            if not is_chosen(path, entries, at, chosen)]
    return Pairs(kept) if isinstance(value, Pairs) else [child for _, child in kept]


def written(value, seed, chosen=(), path=(), is_replaced=False):
    """With white space that depends on the place alone, and the chosen nodes as their level."""
    if is_replaced or path in chosen:
        return f'{{"level":{len(path)}}}'
    if not isinstance(value, list):
        return '2.50' if value == 2.5 else json.dumps(value)
    rng = random.Random(f'{seed}{path}')

    def blank():
        return rng.choice(['', '', ' ', '\n\t'])

    entries = children(value)
    parts = [blank() + ('' if key is None else rng.choice([f'"{key}"', f'"\\u{ord(key):04x}"'])
                        + f'{blank()}:{blank()}')
             + written(child, seed, chosen, path + (at,), is_chosen(path, entries, at, chosen))
             + blank() for at, (key, child) in enumerate(entries)]
    return ('{%s}' if isinstance(value, Pairs) else '[%s]') % (','.join(parts) + blank())


def parsed(text):
    return json.loads(text, object_pairs_hook=lambda pairs: ('object', pairs))


def test_both_edits_agree_with_the_model(db):
    rng = random.Random(1)
    has_jsonb = sqlite3.sqlite_version_info >= (3, 45)
    edited = 0
    for seed in range(1500):
        document = Pairs([(key, random_value(rng)) for key in rng.choices('abc', k=3)])
        query, chosen = random_choice(rng, document)
        edited += bool(chosen)
        text = f' {written(document, seed)}\n'
        replaced = f' {written(document, seed, chosen)}\n'
        removed = None if () in chosen else parsed(written(without(document, chosen), seed))
        replacing = "SELECT simfil_replace({}, ?, '{{level: @level}}')"
        forms = [('?', text), ('?', f'/* JSON5 */ {text}'.replace('"a"', 'a'))]
        for form, source in forms + [('jsonb(?)', text)] * has_jsonb:
            got = one(db, replacing.format(form), source, query)
            assert parsed(got) == parsed(replaced), (text, query)
            assert got == replaced or (form, source) != forms[0], (text, query)
            got = one(db, f'SELECT simfil_remove({form}, ?)', source, query)
            assert (got and parsed(got)) == removed, (text, query)
    assert edited > 700


@pytest.mark.parametrize('text, query, left', [
    ('[ 1 , 2 , 3 ]', '*{_ == 1}', '[ 2 , 3 ]'),
    ('[ 1 , 2 , 3 ]', '*{_ == 2}', '[ 1 , 3 ]'),
    ('[ 1 , 2 , 3 ]', '*{_ > 1}', '[ 1 ]'),
    ('{\n  "a": [ [] ],\n  "b": 1.50\n}\n', 'a', '{\n  "b": 1.50\n}\n'),
    ('[[ [1]], [ [2]] ]', '_[1]', '[[ [1]] ]'),
    ('{"p": {"ssn": 1}, "p": {"x": 0, "ssn": 2}}', 'p.ssn', '{"p": {}, "p": {"x": 0}}'),
    ('{"a": {"b": null, "c": [null, 1]}}', 'descend(2, 2){_ == null}', '{"a": {"c": [null, 1]}}'),
    ('{"a": 1}', 'a == 2', '{"a": 1}'),
    ('{"k": "u", "u": {"c": 1}, "u": {"c": 2}}', '_[k].c', '{"k": "u", "u": {}, "u": {}}'),
    ('{"u": {"c": 1}, "u": {"c": 2}, "c": 3}', '(u or $).c', '{"u": {}, "u": {}, "c": 3}'),
    ('{"a": [null, 1], "b": 2}', 'a.* or b', '{"a": [null], "b": 2}'),
])
def test_a_removal_keeps_the_other_bytes(db, text, query, left):
    assert one(db, 'SELECT simfil_remove(?, ?)', text, query) == left


def test_the_expression_sees_the_document_as_it_was_and_the_parameters(db):
    assert one(db, "SELECT simfil_replace('[1, 2, 3]', '*{_ >= $1}', 'sum($.*) + $1', 2)") == (
        '[1, 8, 8]')
    assert one(db, """SELECT simfil_replace('{"a": 1, "b": 1.50e0}', 'a', '$.b')""") == (
        '{"a": 1.50e0, "b": 1.50e0}')
    assert one(db, """SELECT simfil_replace('{"id": 18446744073709551615, "p": [ 1.50 ]}', '_',
        'merge(arr(_, {x: 1}))')""") == '{"id":18446744073709551615,"p":[ 1.50 ],"x":1}'
    assert one(db, "SELECT json_array(simfil_replace('[1]', '*', 'x.*'))") == '[[null]]'
    assert column(db, "SELECT simfil_replace('[0]', '*', column1, column2) FROM (VALUES "
                      "('$1', '\", \"x'), ('$1 + 1', 1), (NULL, 1))") == [
        r'["\", \"x"]', '[2]', None]


@pytest.mark.parametrize('call, cause', [
    ("simfil_replace('[1]', '* + 1', '0')", 'computed the int 2.*filter'),
    ("simfil_remove('[1]', '$1', json('[1]'))", 'filter'),
    ("simfil_replace('[1]', '*', '_ / 0')", r'zero(.|\n)*_ / 0'),
    ("simfil_replace('[1]', '*', '$2', 1)", r'uses \$2'),
    ("simfil_remove('[1', '*')", 'malformed JSON'),
    ("simfil_limit('memory', 10000), simfil_replace(printf('[%s0]', replace(printf('%.900c', 'x'), "
     "'x', '0,')), '*', '$')", 'memory limit'),
])
def test_errors_name_the_cause(db, call, cause):
    with pytest.raises(sqlite3.Error, match=cause):
        one(db, f'SELECT {call}')


def test_edits_work_in_a_schema(db):
    db.executescript("""
        PRAGMA trusted_schema = OFF;
        CREATE TABLE t(doc, public AS (simfil_remove(doc, '**.ssn')) STORED);
        CREATE TRIGGER mask AFTER INSERT ON t BEGIN
            UPDATE t SET doc = simfil_replace(doc, '**.ssn', '"*" + _[-1]') WHERE rowid = new.rowid;
        END;
        INSERT INTO t VALUES ('{"p": {"ssn": "123"}}')""")
    assert db.execute('SELECT * FROM t').fetchall() == [('{"p": {"ssn": "*3"}}', '{"p": {}}')]
