"""The simfil extension for SQLite: query JSON, GeoJSON and GeoPackage data."""
import sqlite3
import sys
from pathlib import Path

__all__ = ['load', 'loadable_path']


def loadable_path() -> str:
    """The absolute path of the extension, for any program that loads SQLite extensions."""
    return str(Path(__file__).resolve().parent / 'native' / 'simfil.so')


def load(connection: sqlite3.Connection, sandbox: bool = False) -> None:
    """Adds simfil's functions to the connection, and leaves extension loading switched off.

    With `sandbox`, a statement's calls may take one second, no file can be read, and the limits
    are locked.
    """
    if not hasattr(connection, 'enable_load_extension'):
        raise _refusal(connection)
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)
    if sandbox:
        _enter_sandbox(connection, 1000)


def _enter_sandbox(connection: sqlite3.Connection, milliseconds: int) -> None:
    for setting in (('milliseconds', milliseconds), ('statement_milliseconds', milliseconds),
                    ('files', 0), ('locked', 1)):
        connection.execute('SELECT simfil_limit(?, ?)', setting).fetchall()


def _refusal(connection: object) -> Exception:
    if not isinstance(connection, sqlite3.Connection):
        return TypeError(f'simfil: expected a sqlite3.Connection, got {type(connection).__name__}')
    return sqlite3.NotSupportedError(
        f'simfil: this Python ({sys.executable}) was built without support for SQLite extensions. '
        "Use one that has it, such as Debian's /usr/bin/python3, or rebuild it with "
        '--enable-loadable-sqlite-extensions (for pyenv, put that in PYTHON_CONFIGURE_OPTS).')
