"""A PostgreSQL server of its own in a temporary folder, reached only through a Unix socket."""
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engines import Engine, Run

SETTINGS = {
    'listen_addresses': "''",
    'max_parallel_workers_per_gather': '0',
    'max_parallel_maintenance_workers': '0',
    'shared_buffers': '1GB',
    'maintenance_work_mem': '256MB',
    'autovacuum': 'off',
    'jit': 'off',
    'fsync': 'off',
}


class Psql(Engine):
    """Times are psql's own, so they include the way through the socket."""

    def run(self, sql: str) -> Run:
        """One statement, or several in one message."""
        assert self.process.stdin and self.process.stdout
        print(sql if sql.startswith('\\') else f'{sql};', file=self.process.stdin, flush=True)
        rows: list[list[object]] = []
        for line in self.process.stdout:
            if line.startswith('Time: '):
                return Run(rows, float(line.split()[1]) / 1e3, 0, 0)
            rows.append([int(cell) if cell.isdigit() else cell for cell in line.strip().split('|')])
        sys.exit(f'The benchmark stopped at: {sql[:200]}')


def programs() -> Path | None:
    return max((path.parent for path in Path('/usr/lib/postgresql').glob('*/bin/initdb')),
               default=None)


@contextmanager
def server(folder_of_programs: Path) -> Iterator[Psql]:
    with tempfile.TemporaryDirectory(prefix='simfil-postgres-') as folder:
        # PostgreSQL refuses to run as root.
        user = 'nobody' if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)

        def run(program: str, *arguments: str) -> None:
            subprocess.run([folder_of_programs / program, '-D', f'{folder}/data', *arguments],
                           user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run('initdb', '-U', 'bench', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync')
        options = ' '.join(f'-c {name}={value}' for name, value in SETTINGS.items())
        run('pg_ctl', '-w', '-l', f'{folder}/log', '-o', f'{options} -k {folder}', 'start')
        try:
            with Psql([str(folder_of_programs / 'psql'), '-XAtq', '-v', 'ON_ERROR_STOP=1',
                       '-h', folder, '-U', 'bench', '-c', r'\timing on', '-f', '-',
                       'postgres']) as client:
                yield client
        finally:
            run('pg_ctl', '-w', '-m', 'immediate', 'stop')
