"""The recipes of the page on indexes, with the real Django, Alembic and sqlite-utils."""
import re
import sys

import pytest

from support import EXTENSION, ROOT, column, connect, one, run_tool

PAGE = (ROOT / 'docs/indexes.md').read_text()
DJANGO, ALEMBIC = re.findall(r'^```python\n(.*?)^```', PAGE, re.S | re.M)
CREATE = 'CREATE VIRTUAL TABLE places_index USING simfil_index(places, doc)'
FILL = """WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 300)
    INSERT INTO places(doc) SELECT json_object('n', i) FROM n"""


@pytest.fixture
def project(tmp_path):
    """It has the package that the wheel would install."""
    (tmp_path / 'build').mkdir()
    (tmp_path / 'build/simfil.so').symlink_to(EXTENSION)
    (tmp_path / 'sqlite_simfil/native').mkdir(parents=True)
    (tmp_path / 'sqlite_simfil/native/simfil.so').symlink_to(EXTENSION)
    (tmp_path / 'sqlite_simfil/__init__.py').write_text(
        (ROOT / 'extension/python/sqlite_simfil/__init__.py').read_text())
    return tmp_path


def run(project, *words):
    result = run_tool(*words, cwd=project, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


def assert_mended(project, new_column):
    db = connect(project / 'app.db')
    assert new_column in column(db, "SELECT name FROM pragma_table_info('places')")
    assert one(db, "SELECT simfil_plan('places_index', 'n == 7')").endswith('1 of 300 rows')
    db.execute("INSERT INTO places_index(simfil_command) VALUES ('check')")


def test_django(project):
    (project / 'settings.py').write_text("""INSTALLED_APPS = ['app']
DEFAULT_AUTO_FIELD = 'django.db.models.AutoField'
DATABASES = {'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': 'app.db'}}""")
    (project / 'app').mkdir()
    (project / 'app/__init__.py').touch()

    def migrate(field):
        (project / 'app/models.py').write_text(DJANGO + f"""
from django.db import models
class Place(models.Model):
    doc = models.JSONField()
    {field}
    class Meta:
        db_table = 'places'""")
        for words in (['makemigrations', 'app'], ['migrate']):
            run(project, sys.executable, '-m', 'django', *words, '--settings', 'settings')

    migrate('')
    (project / 'app/migrations/0002_index.py').write_text(f"""from django.db import migrations
class Migration(migrations.Migration):
    dependencies = [('app', '0001_initial')]
    operations = [migrations.RunSQL([{FILL!r}, {CREATE!r}])]""")
    migrate('')
    migrate('rank = models.IntegerField(default=1)')
    assert_mended(project, 'rank')


def test_alembic(project):
    connect(project / 'app.db').executescript(
        f'CREATE TABLE places(id INTEGER NOT NULL PRIMARY KEY, doc TEXT); {FILL}; {CREATE}')
    alembic = [sys.executable, '-m', 'alembic']
    run(project, *alembic, 'init', 'changes')
    (project / 'changes/env.py').write_text("""import sqlite_simfil, sqlalchemy as sa
from alembic import context
engine, metadata = sa.create_engine('sqlite:///app.db'), sa.MetaData()
sa.Table('places', metadata, sa.Column('id', sa.Integer, primary_key=True),
         sa.Column('doc', sa.Text, nullable=False), sa.Column('rank', sa.Integer))
""" + ALEMBIC)
    run(project, *alembic, 'revision', '--autogenerate')
    revision = next((project / 'changes/versions').glob('*.py'))
    assert 'batch_alter_table' in revision.read_text() and '_index' not in revision.read_text()
    rebuild = re.search(r'`(op.execute.*?)`', PAGE)[1]
    revision.write_text(revision.read_text().replace('def downgrade',
                                                     f'    {rebuild}\ndef downgrade'))
    run(project, *alembic, 'upgrade', 'head')
    assert_mended(project, 'rank')


def test_sqlite_utils(project):
    connect(project / 'app.db').executescript(
        f'CREATE TABLE places(id INTEGER PRIMARY KEY, doc TEXT, note TEXT); {FILL}; {CREATE}')
    run(project, 'sh', '-ec', re.search(r'^```sh\n(sqlite-utils.*?)^```', PAGE, re.S | re.M)[1])
    assert_mended(project, 'remark')
    assert '"count": 300' in run(project, 'sqlite-utils', 'tables', '--counts', 'app.db',
                                 '--load-extension', 'build/simfil.so')
