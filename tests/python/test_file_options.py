"""No record is lost in silence, and one bad part does not hide the rest."""
import gzip
import io
import json
import os
import sqlite3
import subprocess
import tarfile

import pytest

from support import COMMAND, EXTENSION, column, run_tool
from test_command import simfil

PAGE = '{"meta": {"page": 1}, "data": {"total": 3, "items": [{"n": 1}, {"n": 2}, {"n": 3}]}}'


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return str(folder)


def docs(db, path, condition='1'):
    return column(db, f'SELECT doc FROM simfil_read(?) WHERE {condition}', str(path))


@pytest.fixture
def untidy(tmp_path):
    return write(tmp_path, {
        'a.json': '[{"v": 1}, {"v": tru}, {"v": 2}]', 'b.json': '{\n"v": \n',
        'c.yaml': 'v: 0\nv: 0\n---\nv: 3\n', 'd.jsonl': b'{"v": 4}\n{"w": "\xe9"}\n{"v"\n',
        'e.json.gz': gzip.compress(b'{"v": 0}')[:-9], 'f.log': 'up\n10:00 {"v": 5} ok\n'})


@pytest.mark.parametrize('query', ['', ", 'v > 0'"])
def test_bad_parts_are_rows(db, untidy, query):
    rows = db.execute(f"SELECT file, line, doc, error FROM simfil_read(?{query}) "
                      "WHERE simfil_errors = 'rows'", [untidy]).fetchall()
    assert [json.loads(doc)['v'] for _, _, doc, error in rows if not error] == [1, 2, 3, 4, 5]
    bad = [(os.path.basename(file), doc, error) for file, _, doc, error in rows if error]
    assert [(file, doc) for file, doc, _ in bad] == [
        ('a.json', '{"v": tru}'), ('b.json', None), ('c.yaml', 'v: 0\nv: 0\n'),
        ('d.jsonl', b'{"w": "\xe9"}'), ('d.jsonl', '{"v"'), ('e.json.gz', None), ('f.log', 'up')]
    causes = ['expected a value', 'cut off', 'repeats', '0xE9', 'cut off', 'gzip', 'no JSON']
    assert all(cause in error for cause, (_, _, error) in zip(causes, bad)), bad


def test_bad_parts_are_skipped_and_logged(untidy):
    script = (f".log stderr\n.load {EXTENSION}\nSELECT value FROM simfil_slurp('{untidy}', "
              "'array(*).*.v') WHERE simfil_errors = 'skip';")
    run = run_tool('sqlite3', input=script)
    assert run.stdout.split() == list('12345')
    assert ('5 lines gave no record and 2 files could not be read to the end; the first is '
            f'{untidy}/a.json:1') in run.stderr


def test_the_command_goes_on_at_the_next_record(untidy):
    code, printed, said = simfil('v', untidy)
    assert (code, printed.split()) == (2, list('12345'))
    assert said.count('cannot read') == 4 and 'lines gave no record' in said.splitlines()[-1]


def test_an_error_of_the_query_is_no_bad_record(db, untidy):
    with pytest.raises(sqlite3.Error, match='zero'):
        column(db, "SELECT doc FROM simfil_read(?, 'v / 0') WHERE simfil_errors = 'rows'", untidy)


@pytest.mark.parametrize('rest, cause', [
    ("simfil_errors = 'go'", "'rows' or 'skip'"), ('simfil_hidden = 2', '0 or 1'),
    ("simfil_records = 'a.*'", 'names with dots'), ("""simfil_exclude = '["a", 1]'""", 'strings'),
    ('error IS NULL', 'alias'), ("simfil_hidden = 1 OR line = 0", 'not under OR')])
def test_mistaken_options(db, rest, cause):
    with pytest.raises(sqlite3.Error, match=cause):
        docs(db, 'examples/orders.json', rest)


@pytest.mark.parametrize('name, text, said', [
    ('a.jsonl', '{"a": 1}\n{"b": 1\n\n"b": 2}\n[1]\n', '2 lines gave no record; the first is @:2'),
    ('a.jsonl', '{"a": 1}\r\n{"b": 1\r\n{"b": 2}\r\n', '1 line gave no record: @:2'),
    ('a.txt', '{"a": 1}\nI {"a": 1}\n',
     '1 line gave no record: @:2; --format log reads JSON that has text around it'),
    ('a.log', 'up\ndown\n', '2 lines gave no record; the first is @:1; the log @ holds no JSON')])
@pytest.mark.parametrize('words', [['-c', 'a == 1'], ['_'], ['-s', 'sum(*.a)']])
def test_what_was_passed_over_is_said(tmp_path, name, text, said, words):
    path = write(tmp_path, {name: text}) + '/' + name
    code, _, stderr = simfil(*words, path)
    assert code < 2 and stderr.splitlines()[-1] == 'simfil: ' + said.replace('@', path)


def test_a_log_stays_a_log_after_much_json(tmp_path):
    text = '{"level": "info", "text": "all is well"}\n' * 50_000
    path = write(tmp_path, {'a.log': text + '10:00 {\n "level": "error"\n} sorry\n' + text})
    assert simfil('-c', 'level == "error"', path) == (0, '1\n', '')


@pytest.mark.parametrize('name, text', [
    ('a.json', PAGE), ('a.jsonl', PAGE + '\n{"data": {"items": []}}\n'),
    ('a.log', f'I {PAGE} ok\n'),
    ('a.yaml', 'data:\n  items: [{n: 1}, {n: 2}, {n: 3}]\n'),
    ('a.toml', '[[data.items]]\nn = 1\n[[data.items]]\nn = 2\n[[data.items]]\nn = 3\n'),
    ('a.json', "// all\n{data: {items: {a: {n: 1}, 'b': {n: 2}, /* c */ c: {n: 3},}}}"),
    ('a.json', '{"x": [' + '[1, {"items": [0]}], ' * 30_000 + '0], ' + PAGE[1:])], ids=range(7))
def test_records_under_a_key(db, tmp_path, name, text):
    path = write(tmp_path, {name: text})
    assert column(db, "SELECT simfil_value(doc, 'n') FROM simfil_read(?) "
                  "WHERE simfil_records = 'data.items'", path) == [1, 2, 3]
    assert simfil('--records', 'data.items', '-s', 'sum(*{n > 1}.n)', path) == (0, '5\n', '')
    assert '\nn ' in simfil('--records', 'data.items', '--describe', path)[1]


@pytest.mark.parametrize('path, there', [
    ('data.item', 'data has total, items'), ('items', 'the document has meta, data'),
    ('data.total', 'data.total is neither'), ('data.items.n', 'data.items is an array')])
def test_a_path_that_no_document_has(path, there):
    code, printed, said = simfil('--records', path, '-s', 'count(*)', input=PAGE.encode())
    assert (code, printed) == (2, '') and there in said


@pytest.mark.parametrize('text', [PAGE[:-1], PAGE.replace('1}, "data"', 'x}, "data"'), PAGE + ']'])
def test_damage_beside_the_records_is_an_error(text):
    assert simfil('--records', 'data.items', 'n', input=text.encode())[0] == 2


@pytest.mark.parametrize('before, after', [
    ('{"a": [1, 2, 1], "b": [1]}', '{"a": [2], "b": [1]}'),
    ('{"a": [1, 1]}\n{"a": [2, 1]}\n{"a": [1, 3]}\n', '{"a": []}\n{"a": [2]}\n{"a": [3]}\n'),
    ('{"a": {"x": 1, "y": 2, "z": 1}, "b": 1}', '{"a": {"y": 2}, "b": 1}'),
    ('{"a": {"x": 1}, "b": 1}', '{"a": {}, "b": 1}')])
def test_records_under_a_key_are_edited_in_place(tmp_path, before, after):
    write(tmp_path, {'a.json': before})
    assert simfil('--records', 'a', '--remove', '_{_ == 1}', '--in-place', tmp_path)[0] == 0
    assert (tmp_path / 'a.json').read_text() == after


@pytest.mark.parametrize('count', [1, 700_000])
def test_an_esri_feature_set_at_any_size(db, tmp_path, count):
    feature = {'geometry': {'x': 2600000, 'y': 1200000}}
    path = write(tmp_path, {'a.json': json.dumps(
        {'spatialReference': {'wkid': 2056}, 'features': [feature] * count})})
    assert column(db, 'SELECT format FROM simfil_read(?)', path) == ['document']
    assert column(db, "SELECT count(*) FROM simfil_read(?, 'crs == $1', 'EPSG:2056') "
                  "WHERE simfil_records = 'features'", path) == [count]


def test_a_document_past_the_memory_limit_names_its_largest_array():
    text = json.dumps({'tags': [1], 'data': {'all items': list(range(9999))}}).encode()
    code, _, said = simfil('--limit', 'memory=1e4', 'tags', input=text)
    assert code == 2 and """--records 'data."all items"' reads""" in said


@pytest.mark.parametrize('words, found', [
    ([], '134'), (['--hidden'], '2134'), (['--exclude', 'lib'], '14'),
    (['--exclude', '*.min.json', '--exclude', 'lib/'], '1'), (['--exclude', 'lib/x/*'], '14'),
    (['--exclude', '**/x'], '14'), (['--exclude', 'x/c.json'], '134'), (['--exclude', '*'], '')])
@pytest.mark.parametrize('pattern', ['', '/**/*.json'])
def test_choosing_files(db, tmp_path, words, found, pattern):
    path = write(tmp_path, {'a.json': '1', '.hub/b.json': '2', 'lib/x/c.json': '3',
                            'z.min.json': '4', '.git/d.json': '5'}) + pattern
    assert ''.join(simfil(*words, '_', path)[1].split()) == found
    sql = 'SELECT doc FROM simfil_read(?) WHERE simfil_hidden = ? AND simfil_exclude = ?'
    assert ''.join(column(db, sql, path, '--hidden' in words, json.dumps(words[1::2]))) == found


def test_a_folder_that_cannot_be_opened_hides_no_other(tmp_path):
    write(tmp_path, {'a.json': '1', 'b/b.json': '2', 'c/c.json': '3'})
    (tmp_path / 'b').chmod(0)
    # Root opens any folder, unless it gives up that right.
    plain = ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] * (os.getuid() == 0)
    if subprocess.run([*plain, 'ls', tmp_path / 'b'], capture_output=True).returncode != 2:
        pytest.skip('no folder can be closed to this user')
    run = subprocess.run([*plain, COMMAND, '_', tmp_path], capture_output=True, text=True)
    (tmp_path / 'b').chmod(0o700)
    assert (run.returncode, run.stdout) == (2, '1\n3\n') and 'b/\': Permission denied' in run.stderr


def test_a_name_that_is_not_utf8(db, tmp_path):
    name = os.fsencode(write(tmp_path, {os.fsdecode(b'Z\xfcrich.json'): '{"a": 1}'}))
    name += b'/Z\xfcrich.json'
    for path in [str(tmp_path), f'{tmp_path}/Z*h.json', name]:
        assert column(db, 'SELECT file FROM simfil_read(?)', path) == [name]
    assert column(db, "SELECT value FROM simfil_slurp(?, '*.@file')", name) == [name]
    assert simfil('-H', 'a', tmp_path)[1].endswith('rich.json:1:1\n')


@pytest.mark.parametrize('text, expected', [
    ('# note\n---\nkind: Pod\nspec: {}\n', [{'kind': 'Pod', 'spec': {}}]),
    ('  - 1\n  - {a: 1}\n', [[1, {'a': 1}]]),
    ('applied: |\n  {"a": 1}\n', [{'applied': '{"a": 1}\n'}]),
    ('\ufeffa: 1\n\ufeff---\nb: 2\n---\n\ufeffc: 3\n', [{'a': 1}, {'b': 2}, {'c': 3}]),
    ('INFO: {"a": 1}\n', [{'a': 1}]), ('just words\n', None), ('{"a": tru}', None)])
def test_yaml_without_an_ending(text, expected):
    code, printed, _ = simfil('_', input=text.encode())
    assert (None if code == 2 else list(map(json.loads, printed.splitlines()))) == expected


def test_packed_data(db, tmp_path):
    def tar(form):
        with io.BytesIO() as raw:
            with tarfile.open(fileobj=raw, mode='w', format=form) as archive:
                archive.addfile(tarfile.TarInfo('a.json'))
            return raw.getvalue()

    write(tmp_path, {'blanks': gzip.compress(b'1') + b' \r\n', 'gnu': tar(tarfile.GNU_FORMAT),
                     'pax': gzip.compress(tar(tarfile.PAX_FORMAT)),
                     'dictionary': b'\x28\xb5\x2f\xfd\x21\x07\x01\x09\x00\x001',
                     'window': b'\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x001'})
    assert docs(db, tmp_path / 'blanks') == ['1']
    for name, cause in [('gnu', 'tar archive'), ('pax', 'tar archive'),
                        ('dictionary', 'needs a dictionary'), ('window', 'with a window')]:
        with pytest.raises(sqlite3.Error, match=cause):
            docs(db, tmp_path / name)


@pytest.mark.parametrize('text, expected', [
    ('I {\n "id": 1,\n "of": [\n  {"id": 7},\n  {\n   "id": 8\n  },\nI {"id": 2}\n', '2\n'),
    ('1700000000 {"id": 1}\n1700000001 {"id": 2}\n', '1\n2\n'),
    ('x ' + ' ' * 40_000 + '{id: 1} ' * 40_000 + '\x1b[0m' * 40_000, '1\n'),
    ('I ' + '{a:' * 200_000 + '\nI {"id": 1}', '1\n')], ids=range(4))
def test_what_is_no_record_of_a_log(tmp_path, text, expected):
    assert simfil('id or "other"', write(tmp_path, {'a.log': text}))[1] == expected


def test_text_is_one_error_and_not_one_for_each_word():
    code, printed, said = simfil('_', input=b'a = 1\nb = 2\n')
    assert (code, printed, said.count('\n')) == (2, '', 1)
    code, printed, said = simfil('a', input=b'{\n "a": 1\n}\npage 2 of 2\n{\n "a": 2\n}\n')
    assert (code, printed, said.count('\n')) == (2, '1\n2\n', 1)


@pytest.mark.parametrize('gap', ['', '\n '])
def test_a_bad_page_hides_no_other(db, tmp_path, gap):
    pages = ['"a": [1]', '"z": 1', '"q": bad, "a": []', '"a": [2]']
    path = write(tmp_path, {'a.json': ''.join(f'{{{gap}{page}}}\n' for page in pages)})
    rows = column(db, "SELECT coalesce(error, doc) FROM simfil_read(?) "
                  "WHERE simfil_records = 'a' AND simfil_errors = 'rows'", path)
    assert (rows[0], rows[3:]) == ('1', ['2']) and 'has z' in rows[1] and 'malformed' in rows[2]


def test_a_damaged_page_without_the_path_is_one_bad_row(db, tmp_path):
    path = write(tmp_path, {'a.json': '{"v":\nrue}'})
    assert docs(db, path, "simfil_records = 'a' AND simfil_errors = 'rows'") == ['rue']
