"""Build the example programs in other languages, in a folder outside the repository."""

import os
import shutil
import subprocess
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tools import ROOT
from tools.grammar.compiler import write_parsers


@dataclass(frozen=True)
class Example:
    parsers: str
    """The folder for the generated code, relative to the example's folder."""
    build: tuple[str, ...]
    run: tuple[str, ...]
    """The command that runs the example. `{}` is replaced by the build folder."""


EXAMPLES = {
    "javascript": Example("parsers", ("npm", "ci"), ("node", "{}/winds.js")),
    "java": Example(
        "src/main/java/parsers",
        ("mvn", "--quiet", "--batch-mode", "compile", "dependency:copy-dependencies"),
        ("java", "-cp", f"{{}}/target/classes{os.pathsep}{{}}/target/dependency/*", "Winds"),
    ),
    "go": Example("parsers", ("go", "build", "-o", "winds"), ("{}/winds",)),
    "rust": Example("src/parsers", ("cargo", "build", "--release"), ("{}/target/release/winds",)),
}


def obstacle(language: str) -> str | None:
    """Return the reason why the example cannot be built here, or None if it can be built."""
    tool = EXAMPLES[language].build[0]
    if shutil.which(tool) is None:
        return f"{tool} is not installed"
    manifest = tomllib.loads((ROOT / "examples/rust/Cargo.toml").read_text())
    if language == "rust" and "kaitai" not in manifest["dependencies"]:
        return "examples/rust has no Kaitai runtime; see docs/languages.md"
    return None


def build(language: str, folder: Path, extra_sources: Iterable[tuple[Path, str]] = ()) -> list[str]:
    """Build a copy of the example in `folder`, and return the command that runs it."""
    if reason := obstacle(language):
        raise RuntimeError(reason)
    example = EXAMPLES[language]
    leftovers = shutil.ignore_patterns("parsers", "target", "node_modules")
    shutil.copytree(ROOT / "examples" / language, folder, ignore=leftovers, dirs_exist_ok=True)
    for source, destination in extra_sources:
        shutil.copy(source, folder / destination)
    write_parsers(language, folder / example.parsers)
    done = subprocess.run(example.build, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"the {language} example failed to build:\n{done.stdout}{done.stderr}")
    return [word.replace("{}", str(folder)) for word in example.run]
