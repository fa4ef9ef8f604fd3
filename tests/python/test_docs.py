"""Runs the examples in the README and docs/.

A table with a `Result` column is checked row by row: the query in the column before it runs on
examples/road.json, and must give that JSON array of values.

The `sql` blocks of a page run in one sqlite3 shell. Each must print the `text` block that follows
it, or nothing if none does. A block runs in box mode if that text has a frame, and otherwise in the
shell's default mode. `.shell` lines run too.

An `sh` block that a `text` block follows must print that. install.md is left to tests/packages.

A `json` or `log` block must be the example file that the paragraph before it links to.
"""
import json
import os
import re
import shutil

import pytest

from support import COMMAND, EXTENSION, ROOT, one, run_tool

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]
ROAD = (ROOT / 'examples/road.json').read_text()
SQL_BLOCK = re.compile(r'^```sql\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?', re.S | re.M)
SH_BLOCK = re.compile(r'^```sh\n((?:(?!```).*\n)+)```\n\n```text\n((?s:.*?))^```', re.M)
DATA_BLOCK = re.compile(r'\]\(([^)]+)\)(?:.+\n)+\n```(?:json|log)\n((?s:.*?))^```', re.M)


@pytest.fixture
def checkout(tmp_path):
    """A folder with what the examples need of a checkout after scripts/demo."""
    shutil.copytree(ROOT / 'examples', tmp_path / 'examples')
    (tmp_path / 'build/bin').mkdir(parents=True)
    (tmp_path / 'build/simfil.so').symlink_to(EXTENSION)
    (tmp_path / 'build/bin/simfil').symlink_to(COMMAND)
    return tmp_path


def table_rows(page):
    """Each row of each table, as a dict from heading to cell."""
    for table in re.findall(r'(?:^\|.*\n)+', page.read_text(), re.M):
        headings, _, *rows = [[cell.strip().replace('\\|', '|')
                               for cell in re.split(r'(?<!\\)\|', line)[1:-1]]
                              for line in table.splitlines()]
        yield from (dict(zip(headings, row, strict=True)) for row in rows)


def table_examples():
    for page in PAGES:
        for row in table_rows(page):
            if row.get('Result'):
                query = list(row.values())[list(row).index('Result') - 1].strip('`')
                yield pytest.param(query, row['Result'].strip('`'), id=f'{page.name}: {query}')


@pytest.mark.parametrize('query, result', table_examples())
def test_table_example(db, query, result):
    got = one(db, 'SELECT simfil_array(?, ?)', ROAD, query)
    assert json.dumps(json.loads(got)) == json.dumps(json.loads(result))


@pytest.mark.parametrize('page', [page for page in PAGES if '```sql' in page.read_text()],
                         ids=lambda page: page.name)
def test_sql_examples(page, checkout):
    blocks = SQL_BLOCK.findall(page.read_text())
    # The README is the first page that anyone reads, so it must load the extension itself.
    script = '' if page.name == 'README.md' else '.load build/simfil\n'
    for sql, expected in blocks:
        script += f'.mode {"box" if "┌" in expected else "list"}\n{sql}.print ====\n'
    shell = run_tool('sh', '-c', 'stdbuf -o0 sqlite3 -batch -init /dev/null 2>&1', input=script,
                     cwd=checkout, check=False)
    # At a prompt the shell does not number the lines.
    printed = re.sub(r'(error) near line \d+:', r'\1:', shell.stdout).split('====\n')[:-1]
    assert list(zip([sql for sql, _ in blocks], printed, strict=True)) == blocks
    if page.name == 'README.md':
        assert (checkout / 'places.svg').read_text() == (ROOT / 'docs/places.svg').read_text()


@pytest.mark.parametrize('page, commands, printed', [
    pytest.param(page, *block, id=f'{page.name}: {block[0].splitlines()[0]}')
    for page in PAGES if page.name != 'install.md' for block in SH_BLOCK.findall(page.read_text())])
def test_command_example(page, commands, printed, checkout):
    # The guide puts the command on the PATH. A reader of the README has not done that yet.
    path = os.defpath if page.name == 'README.md' else f'{checkout}/build/bin:{os.defpath}'
    assert run_tool('env', f'PATH={path}', 'sh', '-c', f'exec 2>&1; {commands}',
                    cwd=checkout, check=False).stdout == printed


@pytest.mark.parametrize('name', ['README.md', 'docs/guide.md', 'docs/language.md'])
def test_the_data_shown_is_that_of_the_file(name):
    page = ROOT / name
    [(link, shown)] = DATA_BLOCK.findall(page.read_text())
    assert shown == (page.parent / link).read_text()


def test_reference_agrees_with_simfil_functions(db):
    documented = [(row['Form'].strip('`'), row['Meaning'], row['Example'].strip('`'))
                  for row in table_rows(ROOT / 'docs/functions.md')]
    built_in = db.execute('SELECT signature, summary, example FROM simfil_functions').fetchall()
    assert sorted(documented) == sorted(built_in)


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r'```.*?```|`.*?`', '', page.read_text(), flags=re.S)
    for file, anchor in re.findall(r'\]\((?!https?:)([^)#]*)#?([^)]*)\)', prose):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r'^#+ (.*)', target.read_text(), re.M)
            assert anchor in [re.sub(r'[^\w -]', '', it).lower().replace(' ', '-')
                              for it in headings]


def test_the_picture_of_the_layers_shows_their_order():
    lines = (ROOT / 'cmake/layers.txt').read_text().splitlines()
    picture = (ROOT / 'docs/architecture.md').read_text().split('```')[1]
    rows = [re.findall(r'\b(?:parser|^text|cli|extension|(?:eval|sql|system)/\w+|system)',
                       row.split(':')[0])
            for row in picture.strip().splitlines()[1:]]
    assert [row for row in rows if row] == [it.split() for it in lines[::-1] if it[0] != '#']
