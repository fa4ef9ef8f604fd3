"""simfil_read on files as people save them."""
import gzip
import json
import os
import sqlite3
import threading

import pytest

from support import ROOT, column, one

COLLECTION = json.loads((ROOT / 'examples/places.geojson').read_text())
FEATURES = COLLECTION['features']


def dumps(value, **options):
    return json.dumps(value, ensure_ascii=False, **options)


LAYOUTS = {
    'minified': ('featurecollection', dumps(COLLECTION, separators=(',', ':'))),
    'indented': ('featurecollection', dumps(COLLECTION, indent=2)),
    'keys sorted': ('featurecollection', dumps(COLLECTION, indent='\t', sort_keys=True)),
    'array': ('array', dumps(FEATURES, indent=1)),
    'lines': ('jsonl', '\n'.join(map(dumps, FEATURES))),
    'blank lines': ('jsonl', '\n\n' + '\n \n'.join(map(dumps, FEATURES)) + '\n\n'),
    'sequence': ('json-seq', ''.join(f'\x1e{dumps(it, indent=1)}\n' for it in FEATURES)),
    'as jq prints': ('concatenated', '\n'.join(dumps(it, indent=2) for it in FEATURES)),
}
SAVINGS = {
    'plain': str.encode,
    'byte order mark': lambda text: text.encode('utf-8-sig'),
    'UTF-16': lambda text: text.encode('utf-16'),
    'UTF-16 without a mark': lambda text: text.encode('utf-16-be'),
    'CRLF': lambda text: text.replace('\n', '\r\n').encode(),
    'CR': lambda text: text.replace('\n', '\r').encode(),
    'gzip': lambda text: gzip.compress(text.encode()),
    'gzip in two parts': lambda text: gzip.compress(text[:99].encode())
    + gzip.compress(text[99:].encode()),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "it's a ünique name.txt"
        path.write_bytes(content)
        return str(path)

    return save


@pytest.mark.parametrize('saving', SAVINGS)
@pytest.mark.parametrize('layout', LAYOUTS)
def test_every_saving_gives_the_same_records(db, saved, layout, saving):
    name, text = LAYOUTS[layout]
    path = saved(SAVINGS[saving](text))
    rows = db.execute('SELECT doc, file, format FROM simfil_read(?)', (path,)).fetchall()
    assert [(json.loads(doc), *rest) for doc, *rest in rows] == [
        (it, path, name) for it in FEATURES
    ]


def test_characters_and_lines_survive_the_edges_of_blocks(db, saved):
    records = [{'n': n, 'text': '🗺ü' * (n % 50)} for n in range(6000)]
    path = saved('\r\n'.join(map(dumps, records)).encode('utf-16'))
    rows = db.execute('SELECT doc, line FROM simfil_read(?)', (path,)).fetchall()
    assert [(json.loads(doc), line) for doc, line in rows] == [(it, it['n'] + 1) for it in records]


def test_bad_lines_are_delivered_with_their_numbers(db, saved):
    path = saved(b'{"v":\n{"v":1}\n\n{"v":"Z\xfcrich"}\n{"v":2}\n{"v":3')
    bad = db.execute(
        'SELECT line, doc, simfil_json_error(doc) AS why FROM simfil_read(?) '
        'WHERE why IS NOT NULL',
        (path,),
    ).fetchall()
    assert [row[:2] for row in bad] == [(1, '{"v":'), (4, b'{"v":"Z\xfcrich"}'), (6, '{"v":3')]
    assert 'legacy code page' in bad[1][2] and 'cut off' in bad[2][2]
    assert one(db, "SELECT sum(simfil_value(simfil_json(doc), 'v')) FROM simfil_read(?)", path) == 3


@pytest.mark.parametrize(
    'content, cause',
    [
        (LAYOUTS['indented'][1].encode('cp1252'), 'legacy code page'),
        (LAYOUTS['indented'][1].encode('utf-32'), 'UTF-32'),
        (LAYOUTS['indented'][1].encode('utf-16')[:-1], 'cut off'),
        (gzip.compress(LAYOUTS['lines'][1].encode())[:-20], 'cut off'),
        (gzip.compress(LAYOUTS['lines'][1].encode())[:-8] + bytes(8), 'damaged'),
        (gzip.compress(b'{}\n') + b'{}\n', 'other data follows'),
        (LAYOUTS['minified'][1].encode() + b'\nDone.\n', 'line 2'),
        (b'1,2\n3,4\n', 'line 1'),
        (b'name,speed\nHarbour Road,50\n', 'line 1'),
        (b'SQLite format 3\0', 'simfil_features'),
    ],
    ids=range(10),
)
def test_unreadable_files_name_the_cause(db, saved, content, cause):
    with pytest.raises(sqlite3.Error, match=f'^simfil: cannot read .*name.txt.*{cause}'):
        column(db, 'SELECT doc FROM simfil_read(?)', saved(content))


@pytest.mark.parametrize('layout', ['minified', 'indented', 'array'])
def test_a_file_cut_off_anywhere_is_refused(db, saved, layout):
    content = LAYOUTS[layout][1].encode()
    for end in [*range(1, 400), *range(len(content) - 40, len(content))]:
        with pytest.raises(sqlite3.Error, match='cut off'):
            column(db, 'SELECT doc FROM simfil_read(?)', saved(content[:end]))


def test_a_missing_file_and_a_folder(db, tmp_path):
    with pytest.raises(sqlite3.Error, match='nothing.json.*No such file'):
        column(db, 'SELECT doc FROM simfil_read(?)', str(tmp_path / 'nothing.json'))
    with pytest.raises(sqlite3.Error, match='no file'):
        column(db, 'SELECT doc FROM simfil_read(?)', str(tmp_path))
    assert column(db, 'SELECT doc FROM simfil_read(NULL)') == []


def test_waiting_on_a_pipe_can_be_interrupted(db, tmp_path):
    pipe = tmp_path / 'pipe'
    os.mkfifo(pipe)
    writer = os.open(pipe, os.O_RDWR)
    os.write(writer, b'{}\n' * 500)
    rows = db.execute('SELECT line FROM simfil_read(?)', (str(pipe),))
    assert rows.fetchone() == (1,)
    threading.Timer(0.1, db.interrupt).start()
    with pytest.raises(sqlite3.Error, match='interrupted'):
        rows.fetchall()
    os.close(writer)
