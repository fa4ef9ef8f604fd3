"""`cmake --install`, and the static library."""
import pytest

from harness import ROOT, VERSION, examples, run, shell


@pytest.fixture(scope='module')
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp('home')
    [example] = examples('install.md', 'CMake')
    shell(example.code, cwd=ROOT, variables={'HOME': folder})
    return folder


def test_installs_the_listed_files_only(home):
    prefix = home / '.local'
    assert {str(path.relative_to(prefix)) for path in prefix.rglob('*') if path.is_file()} == {
        'lib/simfil.so', 'lib/libsimfil.a', 'include/simfil.h', 'lib/pkgconfig/simfil.pc',
        'bin/simfil', 'share/man/man1/simfil.1.gz'}
    assert run('pkg-config', '--modversion', 'simfil', cwd=home,
               variables={'PKG_CONFIG_PATH': prefix / 'lib/pkgconfig'}).strip() == VERSION


def test_module_loads_by_its_path(home):
    _, example = examples('install.md', 'Debian package')
    script = example.code.replace('.load simfil', f'.load {home}/.local/lib/simfil')
    assert shell(script, cwd=home) == example.output


def test_c_program_links_the_static_library(home, tmp_path):
    program, commands = examples('install.md', 'Static library')
    (tmp_path / 'app.c').write_text(program.code)
    assert shell(commands.code, cwd=tmp_path, variables={'HOME': home}) == commands.output


def test_auto_extension_in_a_compiled_in_sqlite_that_cannot_load(home, node_project, tmp_path):
    _, commands = examples('install.md', 'Static library')
    (tmp_path / 'app.c').symlink_to(ROOT / 'tests/packages/auto_extension.c')
    amalgamation = node_project / 'node_modules/better-sqlite3/deps/sqlite3/sqlite3.c'
    script = commands.code.replace('-lsqlite3', f'-DSQLITE_OMIT_LOAD_EXTENSION {amalgamation}')
    assert shell(script, cwd=tmp_path, variables={'HOME': home}) == '2\n3\n'
