"""What the package tests share."""
import gzip
import lzma
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
VERSION = (ROOT / 'VERSION').read_text().strip()


def run(*command, cwd, variables=None, input=''):
    """The output of a command that must succeed."""
    result = subprocess.run([str(word) for word in command], cwd=cwd, input=input,
                            env=os.environ | {k: str(v) for k, v in (variables or {}).items()},
                            encoding='utf-8', capture_output=True, timeout=600)
    assert result.returncode == 0, f'{command}\n{result.stdout}{result.stderr}'
    return result.stdout


def shell(script, **options):
    return run('bash', '-euo', 'pipefail', '-c', script, **options)


def package(suffix):
    [path] = (ROOT / 'dist').glob(f'sqlite[-_]simfil[-_]*{suffix}')
    return path


def furnish(folder):
    """Gives a folder outside the checkout what the manual's commands name."""
    for name in ('dist', 'examples'):
        (folder / name).symlink_to(ROOT / name)
    return folder


def each_format(folder):
    """Writes a file of each format; gives SQL to index, ask and total them, and the answer."""
    (folder / 'all').mkdir()
    for name, content in {'a.yaml.gz': gzip.compress(b'n: 1'), 'b.toml.xz': lzma.compress(b'n = 2'),
                          'c.log': b'at noon {"n": 4}', 'd.json': b'{"n": 8}'}.items():
        (folder / 'all' / name).write_bytes(content)
    run('zstd', '--rm', 'all/d.json', cwd=folder)
    setup = f"""CREATE TABLE t(id INTEGER PRIMARY KEY, doc);
        CREATE VIRTUAL TABLE i USING simfil_index(t, doc);
        INSERT INTO t(doc) SELECT doc FROM simfil_read('{folder}/all');
        INSERT INTO t(doc) SELECT '0' FROM simfil_each('0', 'range(1, 50)...');
        INSERT INTO i(simfil_command) VALUES ('refresh')"""
    question = f"""SELECT sum(doc ->> 'n') || ' ' || substr(simfil_plan('i', 'n'), 1, 7) || ' ' ||
        (SELECT value FROM simfil_slurp('{folder}/all', 'sum(*.n * 2)')) FROM i('n')"""
    return setup, question, '15 look up 30\n'


def make_venv(folder):
    """The Python of a new environment, which sees the system's pip, Shapely and Dask."""
    run(sys.executable, '-m', 'venv', '--system-site-packages', '--without-pip', 'venv', cwd=folder)
    return folder / 'venv/bin/python'


class Example(NamedTuple):
    code: str
    output: str


def examples(page, heading):
    """The code blocks under a heading of the manual, each with the text block that follows it."""
    sections = re.split(r'^##? (.*)\n(?=\n)', (ROOT / 'docs' / page).read_text('utf-8'), flags=re.M)
    section = sections[sections.index(heading) + 1]
    blocks = r'^```(?:sh|python|js|c)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?'
    return [Example(*block) for block in re.findall(blocks, section, re.S | re.M)]
