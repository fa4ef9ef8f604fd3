"""Layers as other programs leave them: SpatiaLite's views, QGIS's styles and WAL mode."""
import json
import os
import shutil
import sqlite3
import tempfile
from pathlib import Path

import pytest

from support import COMMAND, ROOT, column, connect, run_tool

PLACES = ROOT / 'examples/places.geojson'
NOBODY = 65534


def count(*words, command=COMMAND, **options):
    result = run_tool(command, '-c', '_', *words, check=False, **options)
    return result.stdout.strip() or result.stderr


def test_a_view_of_spatialite_is_a_layer(tmp_path):
    file = tmp_path / 'a.sqlite'
    run_tool('ogr2ogr', '-dsco', 'SPATIALITE=YES', file, PLACES, '-nln', 'a', '-t_srs', 'EPSG:2056')
    db = connect(file)
    db.executescript("""
        CREATE VIEW High AS
            SELECT elevation, geometry AS shape, rowid AS Own FROM a WHERE elevation > 1000;
        INSERT INTO views_geometry_columns VALUES ('high', 'shape', 'own', 'a', 'geometry', 1)""")
    for sql in ("SELECT fid || simfil_value(feature, 'geometry') FROM simfil_features(?, ?)",
                "SELECT fid || ' ' || distance FROM simfil_nearest(?, 'POINT (8 47)', ?)"):
        wanted = column(db, sql, 'a', 'properties.elevation > 1000')
        assert column(db, sql, 'High', 'true') == wanted != []
    with pytest.raises(sqlite3.Error, match="the layers are 'a', 'high'"):
        column(db, "SELECT fid FROM simfil_features('b')")
    assert (count(file), count('--layer', 'high', file)) == ('10', '3')
    run_tool('ogr2ogr', '-update', file, PLACES, '-nln', 'b')
    assert '--layer: a, b, high' in count(file)


def test_the_styles_of_qgis_are_no_layer_to_choose_from(tmp_path):
    file = tmp_path / 'a.gpkg'
    run_tool('ogr2ogr', file, PLACES, '-nln', 'a')
    run_tool('ogr2ogr', '-update', file, PLACES, '-nln', 'layer_styles', '-nlt', 'NONE',
             '-limit', 1)
    assert (count(file), count('--layer', 'layer_styles', file)) == ('10', '1')
    run_tool('ogr2ogr', '-update', file, PLACES, '-nln', 'b')
    assert count(file).strip().endswith('--layer: a, b')


@pytest.mark.parametrize('beside, unreadable, answer', [
    ([], None, '10'), (['-wal'], None, '4'), (['-wal', '-shm'], None, '4'),
    (['-wal'], '-wal', 'latest changes'), (['-wal', '-shm'], '-shm', 'latest changes')])
def test_wal_mode_in_a_read_only_folder(tmp_path, beside, unreadable, answer):
    run_tool('ogr2ogr', tmp_path / 'a.gpkg', PLACES, '-nln', 'a')
    writer = connect(tmp_path / 'a.gpkg')
    writer.executescript('PRAGMA journal_mode = WAL; DELETE FROM a WHERE rowid IN '
                         '(SELECT rowid FROM a LIMIT 6)')
    # Permissions do not bind root, and another user cannot enter pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        folder, file = Path(name), f'{name}/100% a?.gpkg'
        command = shutil.copy(COMMAND, folder)
        for suffix in ['', *beside]:
            shutil.copy(tmp_path / f'a.gpkg{suffix}', file + suffix)
            os.chmod(file + suffix, 0 if suffix == unreadable else 0o444)
        folder.chmod(0o555)
        found = count(file, command=command, user=NOBODY if os.geteuid() == 0 else None)
        folder.chmod(0o700)
    assert found == answer if answer.isdigit() else answer in found


def test_each_column_of_a_wide_layer_is_found(db):
    names = [f'c{n * 7 % 1500}' for n in range(1500)] + ['type', 'geometry', 'crs']
    db.executescript(f"""
        CREATE TABLE gpkg_contents AS SELECT 't' AS table_name, 'attributes' AS data_type;
        CREATE TABLE t(fid INTEGER PRIMARY KEY, {', '.join(names)});
        INSERT INTO t VALUES (1, {', '.join(f"'in {name}'" for name in names)})""")
    query = ('count(keys(properties){$.properties[_] == "in " + _}) == 1503 and '
             'properties.id == null and properties.c == null and crs == null')
    for sql in ("SELECT feature FROM simfil_features('t')",
                f"SELECT feature FROM simfil_features('t', '{query}')"):
        (feature,) = column(db, sql)
        assert list(json.loads(feature)['properties'].items()) == [(it, f'in {it}') for it in names]
