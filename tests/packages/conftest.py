import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import examples, furnish, make_venv, shell
from slow_installs import install_from_git, make_node_project

# By the fixture that waits for each.
SLOW_INSTALLS = {'node_project': make_node_project, 'git_python': install_from_git}


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [name in item.fixturenames for name in reversed(SLOW_INSTALLS)])


@pytest.fixture(scope='session', autouse=True)
def slow_installs(request, tmp_path_factory):
    """Starts those that the chosen tests need. Such tests come last."""
    needed = {name for item in request.session.items for name in item.fixturenames}
    with ThreadPoolExecutor() as pool:
        yield {name: pool.submit(install, tmp_path_factory.mktemp(name))
               for name, install in SLOW_INSTALLS.items() if name in needed}


@pytest.fixture(scope='session')
def git_python(slow_installs):
    return slow_installs['git_python'].result()


@pytest.fixture(scope='session')
def node_project(slow_installs):
    folder = slow_installs['node_project'].result()
    shell(examples('install.md', 'Node.js')[0].code, cwd=folder)
    return folder


@pytest.fixture(scope='session')
def wheel_python(tmp_path_factory):
    folder = furnish(tmp_path_factory.mktemp('wheel'))
    python = make_venv(folder)
    shell(examples('install.md', 'Python')[0].code, cwd=folder,
          variables={'PATH': f'{python.parent}:{os.environ["PATH"]}', 'PIP_NO_INDEX': 1})
    return python


@pytest.fixture(scope='session')
def site_packages(wheel_python):
    [folder] = wheel_python.parents[1].glob('lib/python*/site-packages')
    return folder


@pytest.fixture
def folder(tmp_path):
    return furnish(tmp_path)
