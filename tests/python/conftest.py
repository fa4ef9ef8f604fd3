import pytest

from support import connect


@pytest.fixture
def db():
    connection = connect()
    yield connection
    connection.close()
