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
    assert stored.execute('SELECT * FROM renamed').fetchall() == [('Bern', 'Berne')]
    assert column(stored, 'PRAGMA integrity_check') == ['ok']
