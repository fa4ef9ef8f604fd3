"""Work and memory stay in proportion. Steps stand in for time: a quadratic job runs out of them."""
import json
import math
import sqlite3

import pytest

from support import connect, one

N = 20_000


def coast(count, x=0):
    angles = [math.tau * i / count for i in range(count)]
    ring = [[x + (1 + math.sin(a * 37) / 50) * math.cos(a), math.sin(a)] for a in angles]
    return {'type': 'Polygon', 'coordinates': [ring + ring[:1]]}


def points(count):
    return [{'type': 'Point', 'coordinates': [i % 97 / 25 - 2, i % 89 / 25 - 2]}
            for i in range(count)]


LINES = [{'type': 'LineString', 'coordinates': [[0, 0], [i / N, .5], [1, 1]]} for i in range(N)]
NUMBERS = {'a': list(range(N)), 'b': list(range(N // 2, 2 * N)), 'deep': {'limit': 9}}
TEXT = {'s': 'a\\ü' * N * 2}


@pytest.mark.parametrize('document, query, answer', [
    (NUMBERS, 'count(a.*{_ > avg($.a)})', N // 2),
    (NUMBERS, 'count(a.* > avg(a))', N // 2),
    (NUMBERS, 'let($all, a, count(a.*{_ == max($all)}))', 1),
    (NUMBERS, 'count(arr(a, b).(let($all, _, *{_ == max($all)})))', 2),
    (NUMBERS, 'count(a.*{_ in $.b})', N // 2),
    (NUMBERS, 'count(a.*{_ in $.b.*})', N // 2),
    (NUMBERS, 'count(a.*{_ in distinct($.b)})', N // 2),
    (NUMBERS, 'count(a.*{_ in $.b[:5000].abs(_)})', 5000),
    (NUMBERS, 'count(a[:2000]{_ in range(0, 9e17 as int)...}, a[0, 1].(_ in $.a.*.($.a.*)))',
     2002),
    (NUMBERS, 'first(a.*{let($x, _, any($.a.*{_ == $.a.*} == $x))})', 0),
    (NUMBERS, 'count(a.*{try(_ > sum($.a, $sum + 1 / (19999 - $val)), true)})', N),
    (NUMBERS, 'count(a.*{$.b contains _})', N // 2),
    (NUMBERS, 'count(a.*{_ == $.b.*{_ < 10001}})', 1),
    (TEXT, 'count(s[range(0, #s - 1)...] == "ü")', N * 2),
    (TEXT, 'count(range(1, #s)....($.s[-_]) == "ü")', N * 2),
    (TEXT, 'count(range(0, #s - 1)....($.s[_:_ + 2]) == "üa")', N * 2 - 1),
    (LINES, 'count(distinct(*.geo()))', N),
    ({'b': coast(N), 'f': points(N)}, 'count(f.*{geo() within $.b}) > 3000', 1),
    ({'b': coast(N), 'f': points(N)}, 'let($b, shape(b), count(f.*{geo() within $b})) > 3000', 1),
    ({'b': coast(N, 5), 'f': points(2000)}, 'count(f.*{distance_m(_, $.b) > 1e5})', 2000),
    ({'type': 'LineString', 'coordinates': coast(N)['coordinates'][0]}, '_ within _', 1),
    ({'b': coast(N), 'f': [{'type': 'LineString', 'coordinates': [at, [at[0] * 1.1, at[1] * 1.1]]}
                           for at in coast(N)['coordinates'][0][::10]]},
     'count(f.*{_ touches $.b}) > 1000', 1),
    ([coast(N), coast(N, 3)], 'round(distance_m(_[0], _[1]) / 1e4)', 11),
    ([coast(N), coast(N, 60)], 'round(distance_m(_[0], _[1]) / 1e5)', 65),
], ids=lambda value: value if isinstance(value, str) else '')
def test_a_job_takes_steps_in_proportion_to_its_document(db, document, query, answer):
    db.execute("SELECT simfil_limit('steps', 1)")
    assert one(db, 'SELECT simfil_value(?, ?)', json.dumps(document), query) == answer


def test_a_big_parameter_earns_steps(db):
    db.execute("SELECT simfil_limit('steps', 1)")
    assert one(db, "SELECT simfil_value('1', 'length_m($1)', ?)", json.dumps(coast(N))) > 6e5


@pytest.mark.parametrize('document, query', [
    (json.dumps({'s': 'a' * 10**5}), 'count(range(1, 99999)....(if(_, $.s)[-99999]))'),
    ('["a"' + ' ' * 10**5 + ']', 'count(range(1, 99999)....($[_ - _]))'),
], ids=['position from the end', 'blanks after a string'])
def test_loops_over_bytes_count_as_steps(db, document, query):
    db.execute("SELECT simfil_limit('steps', 1)")
    with pytest.raises(sqlite3.Error, match='steps'):
        one(db, 'SELECT simfil_value(?, ?)', document, query)


@pytest.mark.parametrize('spell', [int, lambda i: f'{i:036}'], ids=['numbers', 'long strings'])
@pytest.mark.parametrize('rule_of', [lambda items: {'$in': items}, list], ids=['$in', 'array'])
def test_a_rule_takes_a_long_list(db, spell, rule_of):
    rule = json.dumps({'id': rule_of([spell(i) for i in range(50_000)])})
    found = [one(db, 'SELECT simfil_match(?, simfil_rule(?))', json.dumps({'id': spell(i)}), rule)
             for i in (49_999, 50_000)]
    assert found == [1, 0]


def test_a_long_list_in_a_rule_means_what_a_short_one_does(db):
    choices = [1, 2.5, '7', '1e1', 'x', None, False, [1], {'a': 1}]
    padding = [f'unused {i}' for i in range(20)]
    for value in [*choices, '1', '1.0', 7, '7.0', 10, '10', True, 0, [2.5], [], choices + padding]:
        short, long = (one(db, 'SELECT simfil_match(?, simfil_rule(?))', json.dumps(value),
                           json.dumps({'$in': items})) for items in (choices, choices + padding))
        assert short == long, value


def test_kept_values_share_one_memory_limit(db):
    db.execute("SELECT simfil_limit('memory', 3e6)")
    texts = [f'#(a + join(range(1, 20000)..., ${n}))' for n in range(1, 10)]
    call = "SELECT simfil_array('{\"a\":\"x\"}', ?" + ", ''" * 9 + ')'
    assert one(db, call, texts[0]) == '[88895]'
    with pytest.raises(sqlite3.Error, match='memory limit'):
        one(db, call, f"arr({', '.join(texts)})")


def test_a_map_holds_a_label_once(db):
    many = json.dumps({'type': 'MultiPoint', 'coordinates': [divmod(i, 20) for i in range(400)]})
    assert one(db, "SELECT simfil_svg(?, 'the label')", many).count('the label') == 1


@pytest.mark.parametrize('column, statement', [
    ("a CHECK(simfil_limit('steps', 1e18))", 'PRAGMA integrity_check'),
    ("a CHECK(simfil_limit('steps', 1e18))", 'SELECT * FROM pragma_quick_check'),
    ("a CHECK(SIMFIL_LIMIT('steps', 1e18))", 'INSERT INTO u VALUES (2) -- simfil_limit'),
    ("a, b AS (simfil_limit('steps', 1e18))", "SELECT simfil_limit('steps'), b FROM u"),
])
def test_a_stored_schema_cannot_change_a_limit(tmp_path, column, statement):
    with sqlite3.connect(tmp_path / 'u.db') as other:
        other.create_function('simfil_limit', 2, lambda name, value: 1, deterministic=True)
        other.executescript(f'CREATE TABLE u({column}); INSERT INTO u VALUES (1)')
    db = connect(tmp_path / 'u.db')
    with pytest.raises(sqlite3.Error, match='unsafe use|non-deterministic|SQL logic error'):
        db.execute(statement).fetchall()
    assert one(db, "SELECT simfil_limit('steps')") == 100_000_000
    assert one(db, "SELECT simfil_limit('steps', 5)") == 5
