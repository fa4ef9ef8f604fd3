"""What users stored with a release opens whole, and takes writes."""
import shutil

import pytest

from support import ROOT, column, connect


@pytest.fixture(params=sorted((ROOT / 'tests/releases').glob('*.db')), ids=lambda path: path.stem)
def stored(request, tmp_path):
    db = connect(shutil.copy(request.param, tmp_path))
    db.execute('PRAGMA trusted_schema = OFF')
    return db


def test_it_opens_whole(stored):
    assert column(stored, 'PRAGMA integrity_check') == ['ok']
    assert column(stored, "SELECT count(*) FROM transport WHERE mode = 'tram'") == [3]
    assert column(stored, "SELECT name FROM places INDEXED BY with_tram "
                          "WHERE simfil_match(doc, '**.mode == \"tram\"')") == column(
        stored, "SELECT name FROM places WHERE modes LIKE '%tram%' ORDER BY 1")


def test_it_takes_writes(stored):
    stored.executescript("""
        UPDATE places SET doc = replace(doc, 'Bern', 'Berne') WHERE name = 'Bern';
        INSERT INTO places(doc) SELECT doc FROM places;
        DELETE FROM places WHERE id % 3 = 0""")
    for name in column(stored, "SELECT name FROM sqlite_master WHERE sql LIKE '%simfil_index%'"):
        stored.execute(f"INSERT INTO {name}(simfil_command) VALUES ('refresh'), ('check')")
    assert stored.execute('SELECT * FROM renamed').fetchall() == [('Bern', 'Berne')]
    assert column(stored, 'PRAGMA integrity_check') == ['ok']


@pytest.mark.parametrize('query', [
    'n == 7', 'n > 390', 'name startswith "place 1"', '**.mode == "tram"', 'wide.k1025',
    'long > "x"', 'geo() within bbox(8, 47, 9, 48)',
    'geo() within lonlat(bbox(8.53, 47.37, 8.55, 47.38))', 'flag == true and n < 9',
    'hidden.x == 1', 'n == -0.5'])
def test_an_index_in_format_1_answers(tmp_path, query):
    db = connect(shutil.copy(ROOT / 'tests/releases/0.2.0.db', tmp_path))
    db.execute("INSERT INTO places_index(simfil_command) VALUES ('check')")
    assert column(db, "SELECT simfil_plan('places_index', ?)", query)[0].startswith('look up')
    found = column(db, 'SELECT key FROM places_index(?) ORDER BY 1', query)
    assert found == column(db, 'SELECT id FROM places WHERE simfil_match(doc, ?) ORDER BY 1', query)
    assert found


@pytest.mark.parametrize('area', [
    'lonlat(bbox(139.696, 35.703, 139.697, 35.704))',
    'lonlat(bbox(139.699, 35.699, 139.701, 35.701))',
    'with_crs(bbox(139.699, 35.699, 139.701, 35.701), 4301)',
    'with_crs(bbox(2642000, 1205000, 2643000, 1206000), 2056)', 'bbox(10.9, 48.9, 11.1, 49.1)'])
def test_an_index_in_format_1_finds_what_it_filed_by_the_old_rules(tmp_path, area):
    db = connect(shutil.copy(ROOT / 'tests/releases/0.2.0-systems.sqlite', tmp_path))
    query = f'geo() intersects {area}'
    found = column(db, 'SELECT key FROM shapes_index(?) ORDER BY 1', query)
    assert found == column(db, 'SELECT id FROM shapes WHERE simfil_match(doc, ?)', query)
    assert 0 < len(found) < 5
    assert column(db, "SELECT key FROM shapes_index('crs == $1', 'EPSG:4301') ORDER BY 1") == [1, 3]
    for command in ('check', 'optimize', 'check'):
        db.execute('UPDATE shapes SET doc = doc || char(32) WHERE id > 50')
        db.execute('INSERT INTO shapes_index(simfil_command) VALUES (?)', [command])
    assert column(db, 'SELECT key FROM shapes_index(?) ORDER BY 1', query) == found


def test_format_1_answers_read_only_and_moves_on_with_a_write(tmp_path):
    path = shutil.copy(ROOT / 'tests/releases/0.2.0.db', tmp_path)
    db = connect(path)

    def assert_right():
        for query in ('n == 7', 'n > 100', 'flag == true'):
            for form in ('SELECT count(*) FROM {}', 'SELECT key FROM {} ORDER BY key DESC LIMIT 5'):
                scan = '(SELECT id AS key FROM places WHERE simfil_match(doc, ?))'
                assert column(db, form.format('places_index(?)'), query) == column(
                    db, form.format(scan), query)
        db.execute('PRAGMA query_only = OFF')
        db.execute("INSERT INTO places_index(simfil_command) VALUES ('check')")
        return column(db, 'SELECT format FROM places_index_config')

    db.execute('PRAGMA query_only = ON')
    assert assert_right() == [1]
    for remainder in range(6):
        db.execute("UPDATE places SET doc = json_set(doc, '$.n', id % 9) WHERE id % 3 = ? % 3 "
                   "AND doc ->> 'n' NOT NULL", [remainder])
        db.execute('DELETE FROM places WHERE id % 11 = ?', [remainder])
        db.execute("INSERT INTO places(doc) SELECT json_set(doc, '$.n', id) FROM places "
                   "WHERE doc ->> 'flag' NOT NULL LIMIT 130")
        assert assert_right() == [2]


def test_a_stored_table_and_a_view_of_edits_answer(tmp_path):
    db = connect(shutil.copy(ROOT / 'tests/releases/0.2.0.db', tmp_path))
    assert column(db, "SELECT place FROM masked, stops(doc) WHERE mode = 'tram' AND "
                      "doc LIKE '%\"?\"%' ORDER BY 1") == ['Bern', 'Geneva', 'Zürich']


def test_an_index_in_format_2_answers_and_goes_on_with_its_merge(tmp_path):
    db = connect(shutil.copy(ROOT / 'tests/releases/0.3.0.db', tmp_path))
    assert column(db, """SELECT count(*) > 0 FROM (SELECT segment FROM towns_index_directory
                         GROUP BY 1 HAVING min(block) > segment)""") == [1]
    for command in ('check', 'optimize', 'check'):
        db.execute('INSERT INTO towns_index(simfil_command) VALUES (?)', [command])
        assert column(db, "SELECT key FROM towns_index('n == 7') ORDER BY key") == [
            't7', 't7b', 't9', 't9b', 'twice']
        assert column(db, "SELECT count(*) FROM towns_index('n == 8')") == [2]
    assert column(db, "SELECT count(doc ->> 'seen') FROM marked") == [2048]
