"""simfil_lint, and what simfil_diagnose and SQLite's log make of its findings."""
import json
import re

import pytest

from support import EXTENSION, ROOT, one, run_tool
from test_docs import PAGES, SQL_BLOCK, table_examples

TRAPS = [
    ("not (tags.* == 'a')", "none(tags.* == 'a')"),
    ("x.*{not (lower(**.k) in $1)}", "x.*{none(lower(**.k) in $1)}"),
    ("not tags.* == 'a'", "none(tags.* == 'a')"),
    ('a or b and c', 'a or (b and c)'),
    ('not a == b', 'not (a == b)'),
    ('400 <= s < 500', '400 <= s and s < 500'),
    ('x or 1 < s < 5', 'x or (1 < s and s < 5)'),
    ('1 < s.* < 5', 'let($x, s.*, 1 < $x and $x < 5)'),
    ("tags == ['a']", "tags == array('a')"),
    ("t not in ['a']", "t not in array('a')"),
    (r"m =~ '.*\d+s'", r"m =~ r'.*\d+s'"),
    (r"capture(m, '\\w\.')", r"capture(m, '\\w\\.')"),
    ("headers.user-agent == 'curl'", """headers."user-agent" == 'curl'"""),
    ("x-forwarded-for startswith '10.'", """_."x-forwarded-for" startswith '10.'"""),
    ('h.content-length > 5', 'h."content-length" > 5'),
    (""""log.level" == 'error'""", """_."log.level" == 'error'"""),
    ('"user info".name', '_."user info".name'),
    ("@level == 'error'", """_."@level" == 'error'"""),
    ("log.@path == '/home'", """log."@path" == '/home'"""),
    ('.a | length', '#a'),
    ('.a[0] | .b', 'a[0].b'),
    ('.a | keys', None),
    ('1 | .a', None),
    ('sum(items.*.qty * items.*.price)', 'sum(items.*.(qty * price))'),
    ('a[*].x.y > a[*]."z z"', 'a[*].(x.y > ."z z")'),
    ('each(c.*.r != null)', 'each(c.*.(r != null))'),
    ('any(c.*.r == null)', 'any(c.*.(r == null))'),
    ("split(s, ',', keep_empty=true)", "split(s, ',', true)"),
    ('round(x, ndigits=2)', None),
    ('sum(items, start=10)', None),
    ("if(not (tags... == 'a'), 1)", "if(none(tags... == 'a'), 1)"),
    ("tags contains ['a']", "tags contains arr('a')"),
    ('sum(0.5 * i.*.q * (i.*.not + i.*.t as float))', 'sum(i.*.(0.5 * q * (.not + t as float)))'),
    ('i.*.q * i.*.p[n]', None),
    ('i.*.q * i.*.p * rate', None),
    ('null == c.*.r', 'c.*.(r == null)'),
    ("split(s, '#')[0]", "select(split(s, '#'), 0)"),
    ('(a.keys(_)[-1]) + 1', '(a.last(keys(_))) + 1'),
    ('sort(a)[:2].n', '(array(sort(a))[:2]).n'),
    ("not (keys(o) == 'a')", "none(keys(o) == 'a')"),
]
RIGHT = [
    'a and b or c', '(a or b) and c', 'price - tax > 5', 'end-start > 5', 'a.b-1', 'a.x-a.y',
    'flags | 4', 'a | b', '.flags | 4', 'not (count(a.*) > 1)', "not ('a' in tags.*)",
    'not a.*{b}', 'each(not (a.* == 1))', '[0] == [1]', 'a == _[0]', r"m =~ '\\d\n'", r"a + '\d'",
    '"admin" in roles', '"x" == a', "@key == 'a'", '@level == 2', "@kind == 'array'",
    'a.*.x * b.*.y', 'a.*.x > 1 and a.*.y < 2', 'a.*.x in a.*.y', 'c.*.r != null',
    'any(c.*.r != null)', "if(a, b = 1, c = 2)", 'count(a = 1, b = 2)', '(a < b) < c',
    "group(items, key = 'a')", 'a | .5 * 2', 'array(sort(a))[0]', "sort(a)['n']",
    'first(a)[0]', "@file == 'a.log'",
]


def lint(db, query):
    return json.loads(one(db, 'SELECT simfil_lint(?)', query))


@pytest.mark.parametrize('query, fix', TRAPS)
def test_a_trap_is_found_once_and_its_fix_is_clean(db, query, fix):
    findings = lint(db, query)
    assert [finding.get('fix') for finding in findings] == [fix]
    assert lint(db, fix or '_') == []
    diagnosis = json.loads(one(db, "SELECT simfil_diagnose('{}', ?, 1)", query))
    assert findings[0] in diagnosis


@pytest.mark.parametrize('query', RIGHT)
def test_a_right_query_is_clean(db, query):
    assert lint(db, query) == []


def test_the_manual_is_clean(db):
    queries = [example.values[0] for example in table_examples()]
    for page in PAGES:
        for sql, _ in SQL_BLOCK.findall(page.read_text()):
            if 'simfil_lint' not in sql:
                queries += [it.replace("''", "'") for it in re.findall(r"'((?:[^']|'')*)'", sql)]
    queries = [it for it in queries if one(db, 'SELECT simfil_query_error(?)', it) is None]
    assert len(queries) > 400
    assert {query for query in queries if lint(db, query)} == set()


def test_the_log_gets_one_warning_for_a_query():
    script = (f'.log stderr\n.load {EXTENSION}\n'
              "SELECT sum(simfil_match(value, '1 < _ < 3 or a and b')) FROM json_each('[1,2,3]');\n"
              "SELECT simfil_match('1', '1 < _ and _ < 3');")
    lines = run_tool('sqlite3', '-init', '/dev/null', input=script, cwd=ROOT).stderr.splitlines()
    warnings = [line for line in lines if 'simfil:' in line]
    assert len(warnings) == 1 and warnings[0].startswith('(28) simfil: comparisons do not chain')


@pytest.mark.parametrize('document, query, words, fix', [
    ({'a': [{'v': [1, 2]}]}, 'max(a[0].v) > 1', 'whole array', 'max(a[0].v.*) > 1'),
    ({'t': '17/Mar/2016'}, 'time(t) > 0', 'by a format', None),
    ({'t': '17/Mar/2016 1'}, "time(t, '%d/%b/%Y') > 0", 'whole text', None),
    ({'at': {'lat': 1, 'lng': 2}}, 'geo(at) within bbox(0, 0, 5, 5)', 'at.point(lng, lat)', None),
    ({'type': 'Point', 'coordinates': [2680000, 1250000], 'crs': 'EPSG:2056'},
     'geo() within bbox(8, 47, 9, 48)', 'EPSG:2056', 'geo() within lonlat(bbox(8, 47, 9, 48))'),
])
def test_the_data_shows_more(db, document, query, words, fix):
    diagnose = "SELECT simfil_diagnose(value, ?) FROM json_each(json_array(json(?), json('{}')))"
    first = json.loads(one(db, diagnose, query, json.dumps(document)))[0]
    assert words in first['message'] and first.get('fix') == fix
    assert json.loads(one(db, diagnose, fix or '_', json.dumps(document))) == []
