import os
from datetime import datetime

import pytest
from hypothesis import HealthCheck, settings

from ers_wsc._cli import main
from tests.analysis.stations import station_products, write_all
from tests.support import write
from tools.tapes.tape_builder import SyntheticTape, random_products

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# The tests' own servers are reached directly, whatever proxy the machine has.
os.environ["no_proxy"] = "127.0.0.1"


@pytest.fixture
def products():
    return random_products(12)


@pytest.fixture
def files(products):
    return SyntheticTape(products).files()


@pytest.fixture
def folder(tmp_path, files):
    return write(tmp_path / "tape", files)


@pytest.fixture
def other_products():
    return random_products(3, seed=1, start=datetime(1993, 4, 2, 6))


@pytest.fixture
def other_files(other_products):
    return SyntheticTape(other_products, "little", "OTHER").files()


@pytest.fixture
def handover(tmp_path):
    """Two tapes. The second starts at row 50, so its first 7 rows are the first tape's last 7."""
    return write_all(tmp_path, [station_products(0, 3), station_products(50, 2)])


@pytest.fixture
def cli(capsys):
    """Run a command in this process. Gives its exit status, output and error output."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code
        return status, *capsys.readouterr()

    return run
