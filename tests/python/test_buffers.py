"""A buffer holds every point within its distance, and none that is much further."""
import math
import random

import pytest

from support import values


def outline(chance, size):
    """Around 8 E, 47 N, with corners that point inwards too."""
    angles = sorted(chance.uniform(0, 2 * math.pi) for _ in range(chance.choice([4, 6, 9, 80])))
    radii = [size * chance.uniform(0.4, 1) for _ in angles]
    return [f'{8 + r * math.cos(a)} {47 + r * math.sin(a)}' for a, r in zip(angles, radii)]


@pytest.mark.parametrize('kind, is_closed', [
    ('POLYGON (({}))', True), ('LINESTRING ({})', True), ('LINESTRING ({})', False),
    ('GEOMETRYCOLLECTION (POINT (8 47.02), LINESTRING ({}))', True)])
@pytest.mark.parametrize('suffix, degree', [('', 1), ('_m', 90_000)])
def test_a_buffer_agrees_with_the_distance(db, kind, is_closed, suffix, degree):
    chance = random.Random(23)
    for _ in range(25):
        corners = outline(chance, 0.001)
        text = kind.format(', '.join(corners + corners[:is_closed]))
        reach = chance.choice([0.0002, 0.002, 0.01])
        spread = [chance.choice([0.001, 0.001 + 2 * reach]) for _ in range(30)]
        points = ', '.join(f'point({8 + chance.uniform(-s, s)}, {47 + chance.uniform(-s, s)})'
                           for s in spread)
        query = f'arr({points}).array(distance{suffix}(_, $1) / $2, '
        query += f'buffer{suffix}($1, $2) intersects _)'
        found = values(db, '0', query, text, reach * degree)
        assert len(found) == 30
        assert all(holds == (share < 1) for share, holds in found if abs(share - 1) > 0.02), text


@pytest.mark.parametrize('code, latitude', [(3832, -17), (32660, 52), (3413, 72)])
def test_a_projected_buffer_holds_across_the_date_line(db, code, latitude):
    chance = random.Random(code)

    def point(spread):
        east = (chance.uniform(-spread, spread) + 360) % 360 - 180
        return f'transform(point({east}, {latitude + chance.uniform(-spread, spread)}), {code})'

    for kind, count in [('shape', 1), ('linestring', 3), ('convex_hull(linestring', 4)] * 4:
        corners = ', '.join(point(0.03) for _ in range(count))
        shape = f'{kind}({corners})' + ')' * kind.count('(')
        points = ', '.join(point(0.08) for _ in range(30))
        found = values(db, '0', f'let($g, {shape}, arr({points}).array(distance_m(_, $g) / 3000, '
                                'buffer_m($g, 3000) intersects _))')
        assert len(found) == 30
        assert all(holds == (share < 1) for share, holds in found if abs(share - 1) > 0.02), shape


def test_a_building_gets_no_hole(db):
    ell = 'POLYGON ((8 47, 8.002 47, 8.002 47.001, 8.001 47.001, 8.001 47.002, 8 47.002, 8 47))'
    assert values(db, '0', '#buffer_m($1, 1000).coordinates', ell) == [1]


def test_repair_and_a_point_on_it_keep_the_system(db):
    bow = 'SRID=2056;POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))'
    query = 'arr(make_valid($1), point_on_surface($1)).array(valid(_), crs(_), _ intersects $1)'
    assert values(db, '0', query, bow) == [[True, 'EPSG:2056', True]] * 2


BENT = '0 0, 0 1, -1 0, -2 1, -2 2, -2 2.03, -1.92 2.03, -1.16 3.03'


@pytest.mark.parametrize('text, width, rings', [
    (f'LINESTRING ({BENT})', 50, 1),
    (f'MULTILINESTRING (({BENT}), (0 0, 0 1))', 50, 1),
    (f'LINESTRING ({BENT}{", -1.16 3.03" * 40})', 50, 1),
    ('LINESTRING (0 0, 9 0, 9 9, 0 9, 0 1)', 1, 2)])
def test_an_open_line_has_only_true_holes(db, text, width, rings):
    assert values(db, '0', '#buffer($1, $2).coordinates', text, width) == [rings]
