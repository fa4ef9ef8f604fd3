"""The cases of reading_cases.jsonl, in which FILES stands for the folder tests/files."""
import json
import re
import sqlite3

import pytest

from support import ROOT

LINES = (ROOT / 'tests/python/reading_cases.jsonl').read_text(encoding='utf-8').splitlines()


@pytest.mark.parametrize('case', map(json.loads, LINES), ids=range(len(LINES)))
def test_case(db, monkeypatch, case):
    monkeypatch.chdir(ROOT / 'tests')
    sql = case['sql'].replace('FILES', 'files')
    if 'error' in case:
        with pytest.raises(sqlite3.Error, match=re.escape(case['error'])):
            db.execute(sql).fetchall()
    else:
        assert [list(row) for row in db.execute(sql)] == case['rows']
