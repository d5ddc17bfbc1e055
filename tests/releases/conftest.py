import os
import subprocess
import sys
from pathlib import Path

import pytest

from tools.measure import releases

WHERE = "import ers_wsc as a, ers_wsc_generated as b; print(a.__file__, b.__file__, sep='\\n')"


@pytest.fixture(scope="session", params=releases.COMMITS)
def version(request):
    return request.param


@pytest.fixture(scope="session")
def release(version, tmp_path_factory):
    """A folder with the code of that version, which `releases.environment` really imports."""
    try:
        checkout = releases.unpack(version, tmp_path_factory.mktemp("release"))
    except releases.MissingHistoryError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    command = [sys.executable, "-c", WHERE]
    imported = subprocess.check_output(command, env=releases.environment(checkout), text=True)
    assert [Path(line).is_relative_to(checkout) for line in imported.splitlines()] == [True, True]
    return checkout
