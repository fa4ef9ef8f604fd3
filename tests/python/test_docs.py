"""Runs the examples in the README and docs/.

A table with a `Result` column is checked row by row: the query in the column before it runs on
examples/road.json, and must give that JSON array of values.

The `sql` blocks of a page run in one sqlite3 shell, in box mode. Each must print the `text`
block that follows it, or nothing if none does. `.shell` lines run too. So do the `sh` blocks that
call the command.
"""
import json
import os
import re

import pytest

from support import COMMAND, EXTENSION, ROOT, one, run_tool

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]
ROAD = (ROOT / 'examples/road.json').read_text()
SQL_BLOCK = re.compile(r'^```sql\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?', re.S | re.M)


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
def test_sql_examples(page, tmp_path):
    (tmp_path / 'examples').symlink_to(ROOT / 'examples')
    (tmp_path / 'build').mkdir()
    (tmp_path / 'build/simfil.so').symlink_to(EXTENSION)
    blocks = SQL_BLOCK.findall(page.read_text())
    script = '.load build/simfil\n.mode box\n' + ''.join(f'{sql}.print ====\n' for sql, _ in blocks)
    shell = run_tool('sh', '-c', 'stdbuf -o0 sqlite3 -batch -init /dev/null 2>&1', input=script,
                     cwd=tmp_path, check=False)
    # At a prompt the shell does not number the lines.
    printed = re.sub(r'(error) near line \d+:', r'\1:', shell.stdout).split('====\n')[:-1]
    assert list(zip([sql for sql, _ in blocks], printed, strict=True)) == blocks
    if page.name == 'README.md':
        assert (tmp_path / 'places.svg').read_text() == (ROOT / 'docs/places.svg').read_text()


@pytest.mark.parametrize('commands, printed', [
    block for page in PAGES for block in
    re.findall(r'^```sh\n(simfil .*?)^```\n\n```text\n(.*?)^```', page.read_text(), re.S | re.M)])
def test_command_example(commands, printed):
    assert run_tool('env', f'PATH={COMMAND.parent}:{os.defpath}', 'sh', '-c',
                    f'exec 2>&1; {commands}', cwd=ROOT, check=False).stdout == printed


def test_reference_agrees_with_simfil_functions(db):
    documented = [(row['Form'].strip('`'), row['Meaning'], row['Example'].strip('`'))
                  for row in table_rows(ROOT / 'docs/functions.md')]
    built_in = db.execute('SELECT signature, summary, example FROM simfil_functions').fetchall()
    assert sorted(documented) == sorted(built_in)


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r'```.*?```|`.*?`', '', page.read_text(), flags=re.S)
    targets = re.findall(r'\]\((?!https?:)([^)#]+)', prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_picture_of_the_layers_shows_their_order():
    lines = (ROOT / 'cmake/layers.txt').read_text().splitlines()
    picture = (ROOT / 'docs/architecture.md').read_text().split('```')[1]
    rows = [re.findall(r'\b(?:parser|cli|extension|(?:eval|sql|system)/\w+|system)', row.split(':')[0])
            for row in picture.strip().splitlines()[1:]]
    assert [row for row in rows if row] == [it.split() for it in lines[::-1] if it[0] != '#']
