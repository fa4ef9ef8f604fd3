"""The Debian package, through the sqlite3 shell and GDAL."""
import os
import re

import pytest

from harness import VERSION, each_format, examples, furnish, package, run, shell


@pytest.fixture(scope='module')
def installed(tmp_path_factory):
    """The environment variables under which programs find the package."""
    folder = furnish(tmp_path_factory.mktemp('deb'))
    if os.environ.get('CI') != 'true':
        run('dpkg-deb', '--extract', package('.deb'), 'root', cwd=folder)
        [module] = folder.glob('root/usr/lib/*/simfil.so')
        yield {'LD_LIBRARY_PATH': module.parent}
        return
    # Root may have no sudo.
    preamble = 'sudo() { "$@"; }\n' if os.geteuid() == 0 else ''
    try:
        shell(preamble + examples('install.md', 'Debian package')[0].code, cwd=folder)
        yield {}
    finally:
        shell(preamble + 'sudo dpkg --purge sqlite-simfil', cwd=folder)


def field(name):
    return run('dpkg-deb', '--field', package('.deb'), name, cwd='/').strip()


def test_shell_loads_it_by_name(installed, tmp_path):
    _, example = examples('install.md', 'Debian package')
    assert shell(example.code, cwd=tmp_path, variables=installed) == example.output


def test_gdal_calls_it_on_a_geopackage(installed, folder):
    [example] = examples('install.md', 'GDAL')
    assert shell(example.code, cwd=folder, variables=installed) == example.output
    copied = run('sqlite3', 'trams.gpkg', 'SELECT name FROM trams', cwd=folder)
    assert copied.split() == ['Zürich', 'Bern', 'Geneva']


def test_version(installed, tmp_path):
    reported = run('sqlite3', ':memory:', '.load simfil', 'SELECT simfil_version()',
                   cwd=tmp_path, variables=installed)
    assert reported.strip() == field('Version') == VERSION


def test_depends_on_the_owner_of_each_library_that_it_links(tmp_path):
    run('dpkg-deb', '--extract', package('.deb'), '.', cwd=tmp_path)
    [module] = (path for path in tmp_path.rglob('*') if path.is_file())
    libraries = re.findall(r'NEEDED +(\S+)', run('objdump', '-p', module, cwd='/'))
    patterns = [f'*/{module.parent.name}/{name}' for name in libraries]
    owners = run('dpkg-query', '--search', *patterns, cwd='/')
    depends = {entry.split()[0] for entry in field('Depends').split(',')}
    assert depends == set(re.findall(r'^([^:\s]+):', owners, re.M))
    assert not any('sqlite' in name for name in depends)


def test_reads_each_format(installed, tmp_path):
    sql, output = each_format(tmp_path)
    assert run('sqlite3', ':memory:', '.load simfil', sql, cwd=tmp_path,
               variables=installed) == output
