"""What the Python tests share."""
import json
import os
import sqlite3
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXTENSION = Path(os.environ.get('SIMFIL_EXTENSION', ROOT / 'build/simfil.so'))
COMMAND = EXTENSION.parent / 'bin/simfil'


def connect(database=':memory:'):
    connection = sqlite3.connect(database, isolation_level=None)
    connection.enable_load_extension(True)
    connection.load_extension(str(EXTENSION))
    return connection


def one(db, sql, *arguments):
    return db.execute(sql, arguments).fetchone()[0]


def column(db, sql, *arguments):
    return [row[0] for row in db.execute(sql, arguments)]


def values(db, document, query, *parameters):
    marks = ', ?' * len(parameters)
    return json.loads(one(db, f'SELECT simfil_array(?, ?{marks})', document, query, *parameters))


def run_tool(*command, **options):
    """Runs one of the system's programs, with the SQLite that it was built for."""
    environment = {k: v for k, v in os.environ.items() if k != 'LD_LIBRARY_PATH'}
    options.setdefault('check', True)
    return subprocess.run([str(word) for word in command], env=environment, text=True,
                          capture_output=True, **options)
