import json
import re
from xml.etree import ElementTree

import pytest

from support import one

SVG = '{http://www.w3.org/2000/svg}'


def draw(db, *shapes, label=None):
    text = one(db, 'SELECT simfil_svg(value, ?) FROM json_each(?)', label, json.dumps(shapes))
    return ElementTree.fromstring(text)


def centres(picture):
    return [(float(it.get('cx')), float(it.get('cy'))) for it in picture.iter(f'{SVG}circle')]


def sizes(picture):
    """Width and height of each path."""
    for path in picture.iter(f'{SVG}path'):
        points = [map(float, pair) for pair in re.findall(r'([\d.]+),([\d.]+)', path.get('d'))]
        yield tuple(max(axis) - min(axis) for axis in zip(*points))


def test_north_is_up_and_everything_fits(db):
    picture = draw(db, 'POINT (8 47)', 'POINT (9 48)')
    (west, south), (east, north) = centres(picture)
    assert 0 < west < east < float(picture.get('width'))
    assert 0 < north < south < float(picture.get('height'))


@pytest.mark.parametrize(
    'ring, proportion',
    [
        ('0 59.5, 1 59.5, 1 60.5, 0 60.5', 0.5),
        ('2600000 1200000, 2600200 1200000, 2600200 1200100', 2),
        ('179 0, -179 0, -179 1, 179 1', 2),
        ('179.5 0, -180 0, -179 0, -179 1, -180 1, 180 1, 179 1', 2),
        ('-180 -45, 180 -45, 180 45, -180 45', 4),
    ],
)
def test_proportions(db, ring, proportion):
    ((width, height),) = sizes(draw(db, f'POLYGON (({ring}))'))
    assert width / height == pytest.approx(proportion, rel=0.01)


def test_data_around_the_date_line_stays_together(db):
    west, middle, east = centres(draw(db, 'POINT (170 0)', 'POINT (179 1)', 'POINT (-175 0)'))
    assert west[0] < middle[0] < east[0]


def test_holes_stay_open_and_points_lie_on_top(db):
    picture = draw(db, 'POINT (1 1)', 'POLYGON ((0 0, 9 0, 9 9, 0 9), (3 3, 6 3, 6 6))')
    areas, points = picture.findall(f'{SVG}g')
    assert areas.get('fill-rule') == 'evenodd' and areas[0].get('d').count('M') == 2
    assert points[0].tag == f'{SVG}circle'


@pytest.mark.parametrize(
    'shapes',
    [
        ['POINT (1 1)'],
        ['POINT (1 1)', 'POINT (1 1.000000001)'],
        ['POINT (-1e308 0)', 'POINT (1e308 0)'],
    ],
)
def test_points_are_visible_at_any_scale(db, shapes):
    picture = draw(db, *shapes)
    assert len(set(centres(picture))) == len(shapes)
    assert all(0 < x < 960 and 0 < y < 720 for x, y in centres(picture))
    assert all(float(it.get('r')) >= 1 for it in picture.iter(f'{SVG}circle'))


def test_labels_stay_text(db):
    label = '</title><script>"a" & ü]]>'
    picture = draw(db, 'POINT (1 1)', 'LINESTRING (0 0, 2 2)', label=label + '\x01')
    assert [it.text for it in picture.iter(f'{SVG}title')] == [label + '\ufffd'] * 2


def test_nothing_to_draw_is_an_empty_picture(db):
    assert [it.tag for it in draw(db, None, {'type': 'Feature', 'geometry': None})] == [
        f'{SVG}rect'
    ]


def coloured(db, rows):
    db.execute('CREATE TEMP TABLE shapes(shape, value)')
    db.executemany('INSERT INTO shapes VALUES (?, ?)', rows)
    picture = ElementTree.fromstring(one(db, "SELECT simfil_svg(shape, '', value) FROM shapes"))
    db.execute('DROP TABLE shapes')
    return ([it.get('fill') for it in picture.findall('.//{*}circle')],
            [it.text for it in picture.findall('.//{*}text')], picture)


def test_numbers_get_a_ramp_from_light_to_dark(db):
    rows = [(f'POINT ({n / 10} 0)', n ** 3) for n in range(70)] + [('POINT (0 1)', None)]
    fills, texts, _ = coloured(db, rows)
    lightness = [sum(bytes.fromhex(fill[1:])) for fill in fills[:-1]]
    assert lightness == sorted(lightness, reverse=True) and len(set(fills)) == 8
    assert [texts[0], *texts[-3:-1]] == ['0 to 729', '216,000 to 328,509', 'no value']


def test_text_gets_a_palette_and_stays_text(db):
    hostile = '</text><script>&\x01'
    names = [hostile, hostile, *'abcdefghijkl']
    fills, texts, picture = coloured(db, [(f'POINT ({n} 0)', it) for n, it in enumerate(names)])
    assert fills[0] == fills[1] and len(set(fills)) == 11
    assert texts[0].startswith('</text><script>&') and texts[-2] == '3 more'
    assert picture.find('.//{*}script') is None


@pytest.mark.parametrize('shapes, metres', [
    (['POINT (10 60)', 'POINT (11 60)'], 55_800),
    (['SRID=3857;POINT (0 8399738)', 'SRID=3857;POINT (111319 8399738)'], 55_800),
    (['SRID=2263;POINT (980000 200000)', 'SRID=2263;POINT (981000 200000)'], 304.8)])
def test_the_scale_bar_is_true(db, shapes, metres):
    _, texts, picture = coloured(db, [(it, 1) for it in shapes])
    west, east = (float(it.get('cx')) for it in picture.findall('.//{*}circle'))
    bar = float(picture.find('.//{*}path').get('d').split('h')[1].split('v')[0])
    length, unit = texts[-1].split()
    assert (east - west) / bar * float(length) * {'m': 1, 'km': 1000}[unit] == pytest.approx(
        metres, rel=0.01)


def test_a_legend_groups_the_digits_of_large_numbers(db):
    numbers = [-1234567.5, 0.25, 2024, 12345.678912, 1e6, 8_100_000_000_123, 1e20]
    _, texts, _ = coloured(db, [(f'POINT ({n}e6 0)', it) for n, it in enumerate(numbers)])
    assert texts == ['-1,234,567.5', '0.25', '2024', '12,345.7', '1,000,000', '8,100,000,000,123',
                     '1e+20', '500,000 units']


def luminance(colour):
    return sum(weight * ((level / 255 + 0.055) / 1.055) ** 2.4
               for weight, level in zip((0.2126, 0.7152, 0.0722), bytes.fromhex(colour[1:])))


@pytest.mark.parametrize('values', [[*'abcdefghijklmn', None], range(20)])
def test_borders_stand_out_from_every_fill(db, values):
    *_, picture = coloured(
        db, [(f'POLYGON (({n} 0, {n + 1} 0, {n} 1))', it) for n, it in enumerate(values)])
    areas = picture.find(f'{SVG}g')
    assert len(areas) == len(values)
    for area in areas:
        darker, lighter = sorted(
            map(luminance, (area.get('fill'), area.get('stroke', areas.get('stroke')))))
        assert (lighter + 0.05) / (darker + 0.05) > 2.5
