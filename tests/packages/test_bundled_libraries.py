"""The libraries inside the wheel: all there, and no trouble to other users of GEOS."""
import itertools
import re
from pathlib import Path

import pytest

from harness import run

SYSTEM = {'libc.so.6', 'libm.so.6', 'libgcc_s.so.1', 'libstdc++.so.6'}

# Each loads one user of GEOS and defines a check that makes GEOS work, and fail once.
USERS = {
    'simfil': '''
import sqlite_simfil
sqlite_simfil.load(db)
def check_simfil():
    assert one("SELECT simfil_value('{}', 'area(buffer(point(0, 0), 10))')") // 10 == 31
    assert one("SELECT simfil_match('{}', 'valid(polygon(0, 0, 4, 4, 4, 0, 0, 4))')") == 0
''',
    'shapely': '''
from shapely import errors, geometry, wkt
def check_shapely():
    assert geometry.Point(0, 0).buffer(10).area // 10 == 31
    try:
        wkt.loads('POINT (')
    except errors.ShapelyError:
        return
    raise AssertionError('GEOS did not throw')
''',
    'spatialite': '''
db.enable_load_extension(True)
db.load_extension('mod_spatialite')
def check_spatialite():
    assert one('SELECT ST_Area(ST_Buffer(MakePoint(0, 0), 10))') // 10 == 31
    assert one("SELECT ST_IsValid(GeomFromText('POLYGON((0 0, 4 4, 4 0, 0 4, 0 0))'))") == 0
''',
}
PREAMBLE = '''
import ctypes, sqlite3
db = sqlite3.connect(':memory:')
def one(sql):
    return db.execute(sql).fetchone()[0]
'''


@pytest.fixture
def native(site_packages):
    return site_packages / 'sqlite_simfil/native'


def exports(library):
    listing = run('nm', '-D', '--defined-only', '--without-symbol-versions', library, cwd='/')
    # Those of type A name the library's symbol versions, and nothing binds to them.
    return set(re.findall(r'^\S+ [^A] (.+)$', listing, re.M))


def resolved_libraries(module):
    return dict(re.findall(r'(\S+) => (\S+)', run('ldd', module, cwd='/')))


def test_needs_only_the_base_system(native):
    outside = {name for name, path in resolved_libraries(native / 'simfil.so').items()
               if Path(path).parent != native}
    assert outside <= SYSTEM


def test_each_library_has_its_copyright_file(native):
    notices = list(native.glob('licenses/*.copyright'))
    assert len(notices) == len(list(native.glob('lib*'))) > 0
    assert (native / 'licenses/LGPL-2.1').is_file()


@pytest.mark.parametrize('order', itertools.permutations(USERS), ids='-'.join)
def test_beside_shapely_and_spatialite(wheel_python, tmp_path, order):
    script = PREAMBLE
    for count, name in enumerate(order, 1):
        script += USERS[name] + ''.join(f'check_{loaded}()\n' for loaded in order[:count])
    assert run(wheel_python, '-c', script + 'print("done")', cwd=tmp_path) == 'done\n'


# Debian has one GEOS, and mixing two copies of it does no visible harm. The next two tests show
# that they do not mix.

def test_a_geos_loaded_earlier_gets_no_calls(wheel_python, tmp_path):
    libraries = run('pkg-config', '--variable=libdir', 'geos', cwd='/').strip()
    names = sorted({name for library in Path(libraries).glob('libgeos*.so.*')
                    for name in exports(library) if 'geos' in name.lower()})
    assert 'GEOS_init_r' in names
    (tmp_path / 'decoy.c').write_text('void trap(void) { __builtin_trap(); }\n' + ''.join(
        f'void {name}(void) __attribute__((alias("trap")));\n' for name in names))
    run('cc', '-shared', '-fPIC', '-Wl,-soname,libgeos_c.so.1', 'decoy.c', '-o', 'decoy.so',
        cwd=tmp_path)
    script = f'{PREAMBLE}ctypes.CDLL("./decoy.so", ctypes.RTLD_GLOBAL){USERS["simfil"]}'
    assert run(wheel_python, '-c', script + 'check_simfil(); print("done")',
               cwd=tmp_path) == 'done\n'


def test_libraries_loaded_later_find_none_of_their_names_taken(native):
    system = resolved_libraries(native / 'simfil.so')
    runtime = set().union(*(exports(system[name]) for name in SYSTEM & system.keys()))
    for library in native.glob('lib*'):
        original = Path(system['libc.so.6']).with_name(re.sub(r'-simfil-\w+', '', library.name))
        names = exports(original) - runtime
        assert names and not names & exports(library)
