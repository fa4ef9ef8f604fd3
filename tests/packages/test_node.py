"""The npm package, with the real better-sqlite3."""
import json
from pathlib import Path

from harness import VERSION, each_format, examples, run


def test_json_and_spatial_query_from_a_module(node_project):
    _, example = examples('install.md', 'Node.js')
    (node_project / 'example.js').write_text(example.code)
    assert run('node', 'example.js', cwd=node_project,
               variables={'FORCE_COLOR': 0}) == example.output


def test_require_path_and_version(node_project):
    path, *versions = json.loads(run('node', '--input-type=commonjs', cwd=node_project, input='''
        const path = require('sqlite-simfil').getLoadablePath();
        const db = require('better-sqlite3')(':memory:').loadExtension(path);
        console.log(JSON.stringify([path, db.prepare('SELECT simfil_version()').pluck().get(),
                                    require('sqlite-simfil/package.json').version]));'''))
    assert Path(path).is_relative_to(node_project / 'node_modules')
    assert versions == [VERSION, VERSION]


def test_something_other_than_a_database(node_project):
    assert run('node', '--input-type=commonjs', cwd=node_project, input='''
        try { require('sqlite-simfil').load('places.db'); }
        catch (error) { console.log(String(error)); }''').startswith('TypeError: simfil: expected')


def test_carries_the_same_libraries_as_the_wheel(node_project, site_packages):
    assert run('diff', '--recursive', node_project / 'node_modules/sqlite-simfil/native',
               site_packages / 'sqlite_simfil/native', cwd='/') == ''


def test_declarations_fit_better_sqlite3(node_project):
    (node_project / 'typed.ts').write_text('''
        import Database from 'better-sqlite3';
        import { getLoadablePath, load } from 'sqlite-simfil';
        load(new Database(':memory:'));
        load(new Database(':memory:'), { sandbox: true });
        // @ts-expect-error
        load(getLoadablePath());
    ''')
    assert run('node_modules/.bin/tsc', '--strict', '--noEmit', '--module', 'nodenext',
               '--skipLibCheck', 'typed.ts', cwd=node_project) == ''


def test_reads_each_format(node_project, tmp_path):
    setup, sql, output = each_format(tmp_path)
    assert run('node', '--input-type=commonjs', cwd=node_project, input=f'''
        const db = require('better-sqlite3')(':memory:');
        require('sqlite-simfil').load(db);
        db.exec({json.dumps(setup)});
        console.log(String(db.prepare({json.dumps(sql)}).pluck().get()));''') == output


def test_the_sandbox(node_project):
    assert run('node', '--input-type=commonjs', cwd=node_project, input='''
        const db = require('better-sqlite3')(':memory:');
        const { load } = require('sqlite-simfil');
        try { load(db, { sandboxed: true }); } catch (error) { console.log(error.name); }
        load(db, { sandbox: true });
        const limit = db.prepare('SELECT simfil_limit(?)').pluck();
        console.log(['milliseconds', 'files', 'locked'].map((name) => limit.get(name)).join());
        ''') == 'TypeError\n1000,0,1\n'
