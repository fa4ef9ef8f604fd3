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
        yield {'LD_LIBRARY_PATH': module.parent,
               'PATH': f'{folder}/root/usr/bin:{os.environ["PATH"]}'}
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
    [module] = tmp_path.glob('usr/lib/*/simfil.so')
    needed = [re.findall(r'NEEDED +(\S+)', run('objdump', '-p', file, cwd='/'))
              for file in (module, tmp_path / 'usr/bin/simfil')]
    patterns = [f'*/{module.parent.name}/{name}' for names in needed for name in names]
    owners = run('dpkg-query', '--search', *patterns, cwd='/')
    depends = {entry.split()[0] for entry in field('Depends').split(',')}
    assert depends == {'libproj25', *re.findall(r'^([^:\s]+):', owners, re.M)}
    assert not any('sqlite' in name for name in needed[0])


def test_the_command_and_its_man_page(installed, tmp_path):
    each_format(tmp_path)
    assert shell('simfil n all', cwd=tmp_path, variables=installed) == '1\n2\n4\n8\n'
    run('dpkg-deb', '--extract', package('.deb'), '.', cwd=tmp_path)
    assert run('zcat', 'usr/share/man/man1/simfil.1.gz', cwd=tmp_path).startswith('.TH SIMFIL 1')


def test_reads_each_format(installed, tmp_path):
    setup, sql, output = each_format(tmp_path)
    assert run('sqlite3', ':memory:', '.load simfil', setup, sql, cwd=tmp_path,
               variables=installed) == output
