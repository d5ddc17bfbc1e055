"""Print the path of the newest Python on PATH or in pyenv, if it is newer than this one."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


def output_of(*command: str | Path) -> str:
    """Return a command's output, or "" if the command fails, as an inactive pyenv shim does."""
    try:
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def pythons() -> Iterator[Path]:
    for folder in os.get_exec_path():
        for path in Path(folder).glob("python3*"):
            if re.fullmatch(r"python3(\.\d+)?", path.name):
                yield path
    root = output_of("pyenv", "root") if shutil.which("pyenv") else os.environ.get("PYENV_ROOT")
    yield from Path(root or Path.home() / ".pyenv").glob("versions/*/bin/python3")


def version_of(python: Path) -> tuple[int, ...]:
    """Return the version, or () for a pre-release, for which our dependencies may lack wheels."""
    match = re.fullmatch(r"Python (\d+)\.(\d+)\.(\d+)", output_of(python, "--version"))
    return tuple(map(int, match.groups())) if match else ()


def main() -> None:
    newest = max(pythons(), key=version_of, default=None)
    if newest and version_of(newest)[:2] > sys.version_info[:2]:
        print(newest)
    else:
        this = f"{sys.version_info.major}.{sys.version_info.minor}"
        print(
            f"No Python newer than {this} was found on PATH or in pyenv, so no tests were run.",
            file=sys.stderr,
        )


if __name__ == "__main__":
    main()
