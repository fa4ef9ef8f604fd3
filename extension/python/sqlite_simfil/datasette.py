"""The Datasette plugin. Only Datasette imports it, through the wheel's entry point."""
import sqlite3
from typing import Protocol

from datasette import hookimpl  # type: ignore

from . import _enter_sandbox, load


class _Host(Protocol):
    sql_time_limit_ms: int


@hookimpl  # type: ignore
def prepare_connection(conn: sqlite3.Connection, datasette: _Host) -> None:
    load(conn)
    # Zero means no time to Datasette, but no limit to simfil.
    _enter_sandbox(conn, max(datasette.sql_time_limit_ms, 1))
