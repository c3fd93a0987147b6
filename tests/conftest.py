import os

# Before NumPy loads. The suite runs in two processes, and spinning BLAS threads would starve them both.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The tests start hundreds of processes, and each would spend a second compiling the same source.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

import pytest
from hypothesis import settings

from tests.processes import Postgres, Serve
from workers.store.database import Database

pytest.register_assert_rewrite("tests.importing.both")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# A developer's own service must never be touched.
for name in [name for name in os.environ if name.startswith("SHAKEQ_") and name != "SHAKEQ_SHARED"]:
    del os.environ[name]


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `shakeq serve` for the tests that do it no harm."""
    with Serve(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running.ready()


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/shakeq.db"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    opened.upgrade()
    yield opened
    opened.close()
