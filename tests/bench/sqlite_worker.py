"""One SQLite connection in a process of its own, so that its library and memory are its own.

Takes a JSON object with `sql` on each line, and answers with the rows, the seconds and the memory.
"""
import json
import sqlite3
import sys
import time
from pathlib import Path


def megabytes(field: str) -> float:
    lines = Path('/proc/self/status').read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def main() -> None:
    database, *extensions = sys.argv[1:]
    db = sqlite3.connect(database, isolation_level=None)
    db.enable_load_extension(True)
    for extension in extensions:
        db.load_extension(extension)
    for line in sys.stdin:
        request = json.loads(line)
        # Looking at the memory empties the caches, which would drown a short statement's time.
        memory = megabytes if request['measures_memory'] else lambda _: 0.0
        if request['measures_memory']:
            # Resets the peak to what is in use now.
            Path('/proc/self/clear_refs').write_text('5')
        before = memory('VmRSS')
        start = time.perf_counter()
        rows = db.execute(request['sql']).fetchall()
        seconds = time.perf_counter() - start
        print(json.dumps({'rows': rows, 'seconds': seconds, 'peak': memory('VmHWM') - before,
                          'kept': memory('VmRSS') - before}), flush=True)


if __name__ == '__main__':
    main()
