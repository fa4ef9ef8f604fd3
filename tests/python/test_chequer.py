"""Each kind of example in Chequer's manual, on data of our own."""
import json
import random
import sqlite3

import pytest

from support import one

ROAD = {'ref': 'B12', 'lanes': 21, 'tags': {'kind': 'trunk', 'lit': None}, 'a.b': 1,
        'opened': '1998-05-04', 'closed': '1998-05-11 06:00'}
DEEP = [{'name': 'dock'}, {'mode': 'bus'}, {'mode': 'tram'}]
MIXED = {'0': None, '$gt': 40, '1': "$~ bus.*lane", '2': ['ferry', 'tram']}

# The rule, values that meet it, and values that do not.
RULES = [
    (MIXED, [None, 41, 'a bus in a lane', 'tram'], [40, 'car']),
    (7, [7, 7.0, '7', '07'], [8, 'seven', None, [7]]),
    ('7', [7, '7.0'], ['7a']),
    (None, [None], [0, '', False]),
    (False, [False], [0, '', None]),
    (True, [True, 1, 'no'], [False, None]),
    ({'$gt': 40}, [41, '41', '1e3'], [40, '9', 'many', None]),
    ({'$gt': '2013'}, [2014, '2014-05-01', '10000'], ['999', '2012-05-01']),
    ({'$': 'OR', '$gt': 5, '$lt': -5}, [6, -6], [0]),
    ({'$': True, '$>': 5, '$<': 7}, [6], [7]),
    ({'ref': 'B12'}, [ROAD], [{'ref': 'B1'}, {}]),
    ({'.tags.kind': 'trunk', 'a.b': 1, '.': True}, [ROAD], [{'tags': {}}]),
    (['bus', 'tram', "$~ night.*line"], ['bus', 'night bus line'], ['ferry']),
    ({"$ + 5": 7}, [2, '2'], [3]),
    ({'$regex': 'bus', '$not': 'minibus'}, ['busway'], ['minibus', 'tram']),
    ({'0': 'tram', '$regex': 'bus'}, ['tram', 'minibus'], ['ferry']),
    ({'$or': {'$regex': 'bus', '$not': 'tram'}}, ['bus', 'ferry'], ['tram']),
    ({'$regex': r'/^B\d/i'}, ['b1'], ['ab1', 'B']),
    ({'$regex': r'/^\d+$/'}, [12], [True, [1]]),
    ({'name': True, 'mode': 'bus'}, [DEEP], [DEEP[1:]]),
    ({'mode': 'tram'}, [DEEP[2:]], [DEEP]),
    ({"@time()": {'$gt': '2020-01-01'}}, ['2020-01-01 00:01', 1600000000], ['2019-12-31', 'x']),
    ({".opened@time()": {'year': 1998, '$between': ['1998-05-01', '1998-06-01']}}, [ROAD], [{}]),
    ({'\\$ref': '\\$5'}, [{'$ref': '$5'}], [{'$ref': '\\$5'}]),
    ([*range(100), 'bus', '\\$', "$> 500"], [7, '07', 'bus', '$', 501], [100, 'tram']),
    ({'$in': [*range(100), 'bus', None]}, ['7', 'bus', None], [100]),
    ('> 5', ['> 5'], [6]),
    ("$gt 5", [6], [5]), ("$ $gt 5", [6], [5]), ("$= 5", [5], [6]), ("$ = 5", ['5'], [6]),
    ("$< 0.5", [0.25], [0.5]),
    ("$< .1", [-5], [95, 10]),
    ("$ .lanes > 20", [ROAD], [{'lanes': 20}, {}]),
    ("$ .tags.kind = trunk", [ROAD], [{'tags': 1}]),
    ("$ .tags.none.deeper = NULL", [ROAD], [{'tags': {'none': {'deeper': 0}}}]),
    ("$ . % 2", [3], [4]),
    ("$not $regex bus", ['tram'], ['minibus']),
    ("$not bus", ['minibus'], ['bus']),
    ("$= 10 || (= 20) || (! ~ \"/\\d/\")", [10, 20, 'd'], [30, 'a1']),
    ("$ (~ /^a b$/i) && (!~ B)", ['A b'], ['A B']),
    ("$ .ref ~ .pattern", [{'ref': 'b1', 'pattern': '/B/i'}], [{'ref': 'b1', 'pattern': 'B'}, {}]),
    ("$in (1, bus)", ['1', 'bus'], [2]),
    ("$ .a = .b", [{'a': '1.0', 'b': 1}, {'a': 'x', 'b': 'x'}], [{'a': 'x', 'b': 'y'}, {'a': 'x'}]),
    ("$ @time() => ((.year = 2021) && (.month = 3))", ['2021-03-09'], ['2021-04-09', None]),
    ("$ $abs(.closed@time() - 1 week - @time(.opened)) < 1 day", [ROAD],
     [{**ROAD, 'closed': '1998-05-13'}, {}]),
    ("$ (1 = 2) && (1 / 0)", [], [0]),
    ({'name': True, 'mode': 'bus'}, [{'name': 1, '0': {'x': 1}, '1': {'mode': 'bus'}}],
     [{'name': 1, 'inner': {'mode': 'bus'}}]),
    ("$size > 1", [[1, 2]], [[]]), ("$size 2", [[1, 2]], [[2]]), ("$abs < 2", [-1], [-3]),
    ("$ $size(.a) > 1", [{'a': [1, 2]}], [{'a': [1]}]),
    ("$not NULL", [0], [None]), ("$not FALSE", [0], [False]), ("$not (1, 2)", [3], [2]),
    ("$ .a $not .b", [{'a': 1, 'b': 2}], [{'a': 2, 'b': 2}]),
    ("$ ! .a", [{'a': 0}, {}], [{'a': 1}]), ("$ .a $not ~ b", [{'a': 'c'}], [{'a': 'b'}]),
    ("$ .a - .b < 1 day", [{'a': 5, 'b': 4}], [{'a': 90000, 'b': 4}]),
    ("$~ #^a/#i", ['A/'], ['b']), ("$ @time().year = 2023", ['1700000000'], ['1']),
]

# The shorthand, the value that it runs on, and its result.
VALUES = [
    ("$ 2 + 2 = 4", 0, True), ("$ 2+2=4", 0, True), ("$ 2-0.5=1.5", 0, True),
    ("$ 2+ -0.5", 0, 1.5), ("$ 1 + 2 * 3", 0, 9), ("$ 7 / 2", 0, 3.5),
    ("$ 1 = 1 && 2 = 2", 0, True), ("$ 1 = 1 && 0 = 0", 0, True),
    ("$ (1 = 1) && (2 = 3)", 0, False),
    ("$ 'it \"is\"' \"it's\" 'a\\'\\n'", 0, 'it "is"it\'sa\'n'),
    ("$ .", 5, 5), ("$ (low:1, high:2).high", 0, 2),
    ("$ bus => ( . = bus )", 0, True), ("$ (low:1, high:2) => ( .high )", 0, 2),
    ("$ mode := bus; @mode", 0, 'bus'), ("$ mode := bus; @mode := tram; @bus", 0, 'tram'),
    ("$ a\\.b := (. + 1); @a\\.b * 2", 2, 6), ("$ n := .; 1 => (@n + .)", 2, 3),
    ("$ 42", 0, 42), ("$ 0.25", 0, 0.25), ("$ TRUE", 0, True), ("$ FALSE", 0, False),
    ("$ NULL", 0, None),
    ("$  harbour  road ", 0, 'harbour  road'), ("$ old road  +  new lane", 0, 'old roadnew lane'),
    ("$ road .ref north", ROAD, 'road B12 north'), ("$ road.ref north", ROAD, 'roadB12 north'),
    ("$ road(.ref) north", ROAD, 'roadB12 north'),
    ("$ \"road\" .ref north", ROAD, 'road B12 north'),
    ("$ road( .ref) \"nor\"\"th\"", ROAD, 'roadB12north'),
    ("$ 3 \"+\" 4 + \"=\" 7", 0, '3+ 4= 7'),
    ("$  list (1,2) count 1 2 no FALSE yes TRUE none NULL", 0,
     'list (Array) count 1 2 no  yes  none '),
    ("$ 1, 2", 0, [1, 2]), ("$ (,)", 0, []), ("$ NULL,", 0, [None]),
    ("$ bus, night tram", 0, ['bus', 'night tram']),
    ("$ bus, (tram, ferry)", 0, ['bus', ['tram', 'ferry']]),
    ("$ 1, high:2", 0, {'0': 1, 'high': 2}),
    ("$ (@time().year):\"then\"", '2001-02-03', {'2001': 'then'}),
    ("$ (year @time().year):\"then\"", '2001-02-03', {'year 2001': 'then'}),
    ("$ .opened@time(.closed).day", ROAD, 11),
    ("$ (. > 1 ? (. > 2 ? high : mid) : low)", 1, 'low'),
    ("$ (. > 1 ? (. > 2 ? high : mid) : low)", 2, 'mid'),
    ("$ . > 1 ? (1, 2) : FALSE, (. > 1 ? B:A) : (.> 1 ? 2:1)", 2, {'0': [1, 2], 'B': 2}),
    ("$ . > 1 ? (1, 2) : FALSE, (. > 1 ? B:A) : (.> 1 ? 2:1)", 1, {'0': False, 'A': 1}),
    ("$ ( < 10, > 10)", 5, [True, False]),
]

REFUSED = [
    ("$.ref", 'a space or an operator after'), ("$tring", r'no operator \$tring|needs a value'),
    ("$ 1+-0.5", r'no operator \+-'), ("$ (1", r"expected an operator or '\)'"),
    ("$ 'a", 'expected a value'), ("$ 1 ? 2", "expected ':'"),
    ("$ file := bus", 'global typecast'), ("$ @file().mtime > -1 day", '@file'),
    ({"@file().mtime": {'$gt': '-1 day'}}, '@file'), ("$ @time.now - 1 week", r'@time\.now.*clock'),
    ({"@time": {'$gt': '2020-01-01'}}, '@time needs a clock'), ("$ @time() > -1 day", 'clock'),
    ("$ @time() > soon", 'no time'), ("$ @time() + 1 month", 'no interval'),
    ({'getSize()': {'$gt': 0}}, r'method getSize\(\)'), ({'.a.b().c': 1}, 'method'),
    ("$ .size(1, 2).a", r'method size\(\)'), ("$ @money(., 1)", 'no typecast @money'),
    ("$ . ? (a := 1) : 2; @a", 'under a condition'),
    ("$~ /a/e", 'flag e'), ("$~ a(", 'parenthesis'),
    ({'mtime': {'$gt': '-1 day'}}, 'clock'), ("$in 1, 2", 'in brackets'),
    ("$ . = 2024-01-01", 'a date in quotes'),
    ('$ ' + '(' * 5000, 'nesting'), ('$ ' + '! ' * 5000, 'nesting'),
    ('$ a := .; ' + 'a := (@a + @a); ' * 100, 'limit'),
]


def query_for(db, rule):
    query = one(db, "SELECT simfil_rule(?, 'chequer')", json.dumps(rule))
    assert one(db, 'SELECT simfil_lint(?)', query) == '[]'
    return query


@pytest.mark.parametrize('rule, meeting, failing', RULES, ids=lambda it: str(it)[:40])
def test_a_rule_holds_where_it_should(db, rule, meeting, failing):
    query = query_for(db, rule)
    assert [value for value in meeting + failing
            if one(db, 'SELECT simfil_match(?, ?)', json.dumps(value), query)] == meeting


@pytest.mark.parametrize('shorthand, value, result', VALUES, ids=lambda it: str(it)[:40])
def test_shorthand_gives_its_value(db, shorthand, value, result):
    got = one(db, 'SELECT simfil_array(?, ?)', json.dumps(value), query_for(db, shorthand))
    assert got == json.dumps([] if result is None else [result], separators=(',', ':'))


@pytest.mark.parametrize('rule, cause', REFUSED, ids=lambda it: str(it)[:40])
def test_what_cannot_run_is_named(db, rule, cause):
    with pytest.raises(sqlite3.Error, match=cause):
        query_for(db, rule)


def test_text_stays_text(db):
    rng = random.Random(1)
    for _ in range(300):
        text = 'x' + ''.join(rng.choices(['"', "'", '\\', ')', ' or true', '{', '$1', '-- ', '\n',
                                          '\0', 'ü', '@'], k=4))
        escaped = ''.join('\\' + character for character in text)
        for rule in ({text: text}, f'$ .{escaped} = "{escaped}"',
                     {f'$ .{escaped}': f'$= {escaped}'}):
            query = query_for(db, rule)
            assert [one(db, 'SELECT simfil_match(?, ?)', json.dumps({text: value}), query)
                    for value in (text, 'x')] == [1, 0], rule


def test_without_the_dialect_a_string_is_only_text(db):
    assert one(db, """SELECT simfil_match('"$gt 1"', simfil_rule('"$gt 1"'))""") == 1
    with pytest.raises(sqlite3.Error, match="no dialect 'mongo'"):
        one(db, "SELECT simfil_rule('1', 'mongo')")
