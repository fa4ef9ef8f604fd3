"""Runs the programs that the build needs."""
from __future__ import annotations

import subprocess
from pathlib import Path


def run(program: str, *arguments: str | Path, advice: str = '') -> str:
    """The program's output. If it is missing or fails, the build ends and says so."""
    try:
        result = subprocess.run([program, *arguments], capture_output=True, text=True)
    except FileNotFoundError:
        raise SystemExit(f'simfil: building needs {program}, which is not on PATH') from None
    if result.returncode != 0:
        raise SystemExit(f'{result.stdout}{result.stderr}simfil: {program} failed. {advice}')
    return result.stdout
