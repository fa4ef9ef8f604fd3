"""Rows that share a layout take shortcuts, and must give what each would give alone."""
import random
import sqlite3

from support import connect, one

TYPES = ['"Feature"'] * 12 + ['"feature"', '"Featur\\u0065"', 'null', '"Features"']
KINDS = ['"Point"'] * 12 + ['"LineString"', '"Points"', '7']
NUMBERS = ['8.5', '47', '-0.25', '179.999999', '2600000.5'] * 6 + [
    '1e2', '0.12345678901234567890', 'null', '"8"', '01', '1.', '1e999']
LAYOUTS = [
    '{{"type":{},"geometry":{{"type":{},"coordinates":[{},{}]}}}}',
    '{{"type": {}, "geometry": {{"type": {}, "coordinates": [{}, {}]}}, "crs": "EPSG:2056"}}',
    '{{"type":{},"geometry":{{"type":{},"coordinates":[{},{},3]}}}}',
    '{{"type":{},"geometry":{{"type":{},"coordinates":[{},{}],"crs":"EPSG:4301"}}}} ',
    '[{},{},{},{}]']
QUERY = "arr(geo(), distance(_, 'SRID=2056;POINT (2600000 1200000)'), type, _[2])"


def outcome(db, text):
    try:
        return one(db, 'SELECT simfil_array(?, ?)', text, QUERY)
    except sqlite3.Error as error:
        return str(error)


def test_a_row_reads_the_same_after_rows_like_it():
    chance = random.Random(9)
    for layout in LAYOUTS:
        warm = connect()
        plain = layout.format('"Feature"', '"Point"', '1.5', '{}').replace
        for n in range(60):
            outcome(warm, plain('{}', str(n)))
        for _ in range(3):
            # A connection tries no template on its first rows.
            cold = connect()
            for _ in range(14):
                text = layout.format(chance.choice(TYPES), chance.choice(KINDS),
                                     *chance.choices(NUMBERS, k=2))
                assert outcome(warm, text) == outcome(cold, text), text
