"""The command simfil, in pipes and in a real pseudo-terminal."""
import gzip
import json
import os
import pty
import re
import select
import signal
import subprocess
import termios
import time

import pytest

from support import COMMAND, ROOT, run_tool

PLACES = 'examples/places.geojson'
PATIENCE = 20
ENDLESS = 'count((range(1, 1e9)...){_ < 0})'
HOSTILE = json.dumps({'a\x1b': '\x1b]0;x\x07 \x9b \x7f \u202e'}, ensure_ascii=False)


def simfil(*words, input=b'', **options):
    result = subprocess.run([COMMAND, *map(str, words)], input=input, capture_output=True,
                            cwd=ROOT, **options)
    return result.returncode, result.stdout.decode(), result.stderr.decode()


@pytest.mark.parametrize('words, text, printed', [
    (['*'], '{"a": 1.0, "b": "x\\"", "c": [1.50, null], "d": false, "e": null}',
     '1.0\n"x\\""\n[1.50,null]\nfalse\n'),
    (["arr(b'a', range(1, 2), point(1, 2), '[1]', 1e999)"], '0',
     '"61"\n"1..2"\n{"type":"Point","coordinates":[1.0,2.0]}\n"[1]"\n9e999\n'),
    (['a > 1 -- why'], '{"a": 1}\n{"a": 2}\nnot JSON\n', 'false\ntrue\n'),
    (['-r', '*'], '{"a": "x\\ty", "b": ["z"]}', 'x\ty\n["z"]\n'),
    (['-m', 'a'], '{"a": 1.50}\n{"b": 1}\n{a: 2}\n', '{"a": 1.50}\n{"a":2}\n'),
    (['-mH', 'a'], '[\n{\n"a": 1\n}]', '-:2:{"a":1}\n'),
    (['-c', 'a'], '{"a": 1}\n{"a": false}\n{"a": [1, 2]}\n', '2\n'),
    (['--argjson', '[1]', '--arg', "it's", '--arg', '[2]', 'arr($1, $2, $3)'], '0',
     '[1]\n"it\'s"\n"[2]"\n'),
    (['--', '-a'], '{"a": 1}', '-1\n'),
    (['[0]'], '{"a": 1}', '1\n'),
    (['--format', 'yaml', 'a.*'], 'a:\n  - 1\n', '1\n'),
    (['--table', '_'], '{"n": 1, "name": "東京"}\n{"name": "Ulm", "x": [true], "n": null}\n',
     'n  name  x\n1  東京\n   Ulm   [true]\n'),
    (['--describe'], '{"a": 1}\n{"a": 2.5}\n',
     'path  types       rows  min  max  example\n$     object      2               {1 member}\n'
     'a     int, float  2     1    2.5  1\n'),
])
def test_what_it_prints(words, text, printed):
    said = 'simfil: 1 line gave no record: -:3\n' if 'not JSON' in text else ''
    assert simfil(*words, input=text.encode()) == (0, printed, said)


def test_files_folders_and_packed_input():
    assert simfil('-rH', '_{level == "error"}.(path or job)', 'examples/logs')[1] == (
        'examples/logs/api.log:3:/ships\nexamples/logs/worker.jsonl:1:import\n')
    assert simfil('-cH', '_', PLACES, '-', input=gzip.compress(b'1\n2\n'))[1] == (
        f'{PLACES}:10\n-:2\n')
    assert 'properties.name' in simfil('--describe', PLACES)[1]
    assert re.search(r'\nproperties.name +string +1 +Bern ',
                     simfil('--describe', 'properties.name == "Bern"', PLACES)[1])


def test_geopackages(tmp_path):
    package = tmp_path / "it's?.gpkg"
    run_tool('ogr2ogr', package, ROOT / PLACES, '-nln', 'a', '-t_srs', 'EPSG:2056')
    near = '_{distance_m(_, point(7.45, 46.95)) < 5000}.properties{kind == "city"}.name'
    assert simfil('-H', near, package) == (0, f'{package}:2:"Bern"\n', '')
    run_tool('ogr2ogr', '-update', package, ROOT / PLACES, '-nln', 'b')
    assert '--layer: a, b' in simfil('_', package)[2]
    assert simfil('-c', '--layer', 'b', '_', package)[1] == '10\n'
    assert 'did you mean properties' in simfil('--layer', 'b', 'propertis', package)[2]


def test_a_map_is_written_only_for_matches(tmp_path):
    assert simfil('--svg', tmp_path / 'a.svg', 'properties.elevation > 1000', PLACES) == (0, '', '')
    assert (tmp_path / 'a.svg').read_text().count('<title>') == 3
    assert simfil('--svg', tmp_path / 'b.svg', 'false', PLACES)[0] == 1
    assert os.listdir(tmp_path) == ['a.svg']


@pytest.mark.parametrize('words, code, said', [
    (['properties{elevaton > 4}', PLACES], 1, 'try: properties{elevation > 4}'),
    (['-m', 'levl == 1'], 1, 'did you mean level'),
    (['-c', '0 < level < 2'], 1, 'warning: comparisons do not chain'),
    (['a >'], 2, 'expected a value'),
    (['a) or (b'], 2, 'column 2'),
    (['$1'], 2, 'uses $1'),
    (['--argjson', 'x', '$1'], 2, '--argjson needs JSON'),
    (['level / 0'], 2, 'instead (column 7)'),
    (['-i', '/dev/stdin'], 2, 'give a pipe as standard input'),
    (['_', 'absent.json'], 2, "cannot open 'absent.json'"),
    (['--describe', 'absent.json'], 2, "cannot open 'absent.json'"),
    (['--svg', 'absent/a.svg', '_', PLACES], 2, 'cannot write'),
    (['-c', '--table', '_'], 2, 'excludes'),
    (['--nonsense', '_'], 2, '--help'),
    ([], 2, 'QUERY'),
])
def test_the_exit_code_and_the_reason(words, code, said):
    result = simfil(*words, input=b'{"level": 1}\n')
    assert result[0] == code and result[2].count(said) == 1, result


def test_a_map_does_not_overwrite_data(tmp_path):
    (tmp_path / 'a.geojson').write_text('{}')
    assert simfil('_', '--svg', tmp_path / 'a.geojson', PLACES)[0] == 2
    assert (tmp_path / 'a.geojson').read_text() == '{}'


def test_the_other_files_are_read_after_an_error(tmp_path):
    for name, text in {'1': '{"a": 1}', '2': '{"a":', '3': '{"a": 3}'}.items():
        (tmp_path / f'{name}.json').write_text(text)
    assert simfil('a', tmp_path)[:2] == (2, '1\n3\n')
    assert simfil('-c', '_', 'absent.json', PLACES)[:2] == (2, '10\n')


def test_a_long_pipe_is_read_whole_and_diagnosed_by_its_start():
    lines = b'{"level": 1, "text": "%s"}\n' % (b'x' * 1000) * 20_000
    assert simfil('-c', 'level', input=lines)[1] == '20000\n'
    said = simfil('levl', input=lines)[2]
    assert re.search(r'in the first \d+ records.*did you mean level', said)


@pytest.mark.parametrize('words', [['_'], ['*'], ['-m', '_'], ['-rH', '_'], ['--table', '_'],
                                   ['--describe'], ['a'], ['* as int / 0'], ['* > 1']])
def test_control_characters_are_escaped(tmp_path, words):
    path = tmp_path / '\x1b[31m.json'
    path.write_text(HOSTILE)
    printed = ''.join(simfil(*words, path)[1:])
    assert printed and not re.search('[\0-\t\v-\x1f\x7f-\x9f\u202e]', printed)
    assert json.loads(simfil('_', path)[1]) == json.loads(HOSTILE)


def test_a_full_disk_is_an_error():
    with open('/dev/full', 'w') as full:
        result = subprocess.run([COMMAND, '_', ROOT / PLACES], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 2 and b'No space' in result.stderr


@pytest.mark.parametrize('stop', [signal.SIGPIPE, signal.SIGINT])
def test_it_ends_quietly_even_while_it_waits_for_input(stop):
    with subprocess.Popen([COMMAND, '--format', 'jsonl', 'a'], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdin.write(b'{"a": 1}\n' * 3)
        process.stdin.flush()
        assert select.select([process.stdout], [], [], PATIENCE)[0]
        assert process.stdout.readline() == b'1\n'
        process.stdout.close() if stop == signal.SIGPIPE else process.send_signal(stop)
        assert process.wait(PATIENCE) == -stop and process.stderr.read() == b''


def wait_until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Terminal:
    """Runs a shell command with a pseudo-terminal as its controlling one."""

    def __init__(self, command, home):
        self.process, self.descriptor = pty.fork()
        if self.process == 0:
            os.chdir(ROOT)
            os.execve('/bin/sh', ['sh', '-c', command], {
                'PATH': f'{COMMAND.parent}:{os.defpath}', 'HOME': str(home), 'TERM': 'xterm'})
        self.unread = b''

    def expect(self, text, typing=''):
        os.write(self.descriptor, typing.encode())
        while text.encode() not in self.unread:
            assert select.select([self.descriptor], [], [], PATIENCE)[0], self.unread
            self.unread += os.read(self.descriptor, 4096)
        self.unread = self.unread.partition(text.encode())[2]

    def await_prompt(self):
        """libedit shows the prompt just before it takes over the keys."""
        self.expect('simfil> ')
        wait_until(lambda: not termios.tcgetattr(self.descriptor)[3] & termios.ICANON)

    def ask(self, typing, answer):
        self.await_prompt()
        self.expect(answer, typing)

    def end(self, typing):
        os.write(self.descriptor, typing.encode())
        wait_until(lambda: os.waitid(os.P_PID, self.process, os.WEXITED | os.WNOHANG | os.WNOWAIT))
        return os.waitstatus_to_exitcode(os.waitpid(self.process, 0)[1])


@pytest.mark.parametrize('command', [f'exec simfil -i {PLACES}',
                                     f'trap : INT; cat {PLACES} | simfil -i'])
def test_the_prompt_completes_remembers_and_survives(tmp_path, command):
    terminal = Terminal(command, tmp_path)
    terminal.ask('prop\t{name == "Zürich"}.elev\t + 1000\r', '1408\r\n')
    terminal.ask('\x1b[A1\r', '10409\r\n')
    terminal.ask('properties.\t', 'elevation  kind  name  ')
    terminal.expect('expected a member name', '\r')
    terminal.ask(f'{ENDLESS}\r', 'matches, ')
    terminal.expect('interrupted', '\x03')
    terminal.ask('dropped', 'dropped')
    terminal.expect('\n', '\x03')
    terminal.ask('6 * 7\r', '42\r\n')
    terminal.await_prompt()
    assert terminal.end('\x04') == 0

    again = Terminal(command, tmp_path)
    again.ask('\x1b[A\r', '42\r\n')
    again.await_prompt()
    assert again.end('\x03') == 0


def test_progress_is_shown_on_a_terminal_and_erased(tmp_path):
    os.mkfifo(tmp_path / 'slow')
    terminal = Terminal(f'exec simfil -c _ {tmp_path}/slow', tmp_path)
    terminal.expect('MB read, 0 matches')
    terminal.expect('\r\x1b[K', '\x03')
    assert terminal.end('') == -signal.SIGINT


def test_the_man_page_has_every_option():
    options = set(re.findall(r'(?<![\w-])--?[a-zA-Z][\w-]*', simfil('--help')[1])) - {'-h'}
    page = (ROOT / 'cli/simfil.1').read_text().replace('\\-', '-')
    assert len(options) > 15 and [option for option in options if option not in page] == []
    assert simfil('--version')[1] == f"simfil {(ROOT / 'VERSION').read_text()}"
