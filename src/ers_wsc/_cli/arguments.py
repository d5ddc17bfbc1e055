"""Parse the command line."""

import argparse
import errno
import glob
import importlib
import os
import pkgutil
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NoReturn

from ers_wsc._archive.periods import is_time
from ers_wsc._cli import commands
from ers_wsc._files import IS_WINDOWS
from ers_wsc._sources.urls import is_url, scrubbed
from ers_wsc._version import __version__

_EPILOG = """\
examples:
  ers-wsc info tape42/
  ers-wsc dump tape42/ --product 0
  ers-wsc validate archive/
  ers-wsc convert archive/ -o march.nc --during 1993-03 --merge
  ers-wsc plot tape42.tar.gz -o map.png --bbox -30 40 10 65

A tape holds products. Each product is a section of the satellite's swath,
with 19 rows of 19 cells. Run "ers-wsc COMMAND --help" for a command's options.

exit status: 0 success, 1 bad input or a failed write, 2 incorrect usage"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Hide any credentials in a URL, since the message may quote an input."""
        super().error(scrubbed(message, ""))


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="ers-wsc",
        description="Read ESA's ERS-1 wind scatterometer tapes (WSC.FDC, CEOS CCT format).",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ers-wsc {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{found.name}")
        description = f"{command.SUMMARY[0].upper()}{command.SUMMARY[1:]}."
        sub = subparsers.add_parser(
            found.name, help=command.SUMMARY, description=description, allow_abbrev=False
        )
        command.add_arguments(sub)
        sub.set_defaults(run=command.run)
    arguments = parser.parse_args(_mark_values(_join_lists(list(_split_commas(argv)))))
    arguments.inputs = [path for word in arguments.inputs for path in _expand(word)]
    return arguments


def _is_pattern(word: str) -> bool:
    """Return whether an input has wildcards to expand, which Windows shells do not do."""
    path = word.removeprefix("\\\\?\\")  # This prefix marks a long path; it is not a wildcard.
    return IS_WINDOWS and not is_url(word) and ("*" in path or "?" in path)


def _expand(word: str) -> list[str]:
    if not _is_pattern(word):
        return [word]
    # Brackets are not wildcards on Windows.
    paths = glob.glob(os.path.expanduser(word).replace("[", "[[]"))
    if not paths:
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), word)
    return sorted(paths)


def _mark_values(argv: Iterable[str]) -> list[str]:
    """Stop argparse from mistaking a value such as -30<latitude or -1e1 for an option."""
    words: list[str] = []
    for word in argv:
        if not re.match(r"-[\d.(]", word):
            words.append(word)
        elif words and words[-1] in ("--where", "--title"):
            words[-1] += f"={word}"
        elif "--bbox" in words[-4:] or "--limits" in words[-2:]:
            words.append(f" {word}")  # A number may start with a blank, and an option may not.
        else:
            words.append(word)
    return words


def _join_lists(argv: list[str]) -> Iterator[str]:
    """Join an option and its values into one word, so that the option cannot consume the inputs."""
    are_inputs_first = len(argv) > 1 and not argv[1].startswith("-")
    while argv:
        option = argv.pop(0)
        if option not in ("--during", "--variables") or not argv or argv[0].startswith("-"):
            yield option
            continue
        values = _pop_values(option, argv, are_inputs_first)
        yield f"{option}={','.join(values)}"


def _pop_values(option: str, argv: list[str], are_inputs_first: bool) -> list[str]:
    """Remove the values of --during or --variables from the start of `argv`, and return them."""
    values = argv.pop(0).split(",")
    if option == "--variables":
        while argv and _is_variable(argv[0], are_inputs_first):
            values.append(argv.pop(0))
    elif argv and len(values) == 1 and _ends_period(argv[0], are_inputs_first):
        values.append(argv.pop(0))
    return values


def _is_variable(word: str, are_inputs_first: bool) -> bool:
    could_be_input = os.path.lexists(word) and not are_inputs_first
    return re.fullmatch(r"[\w,]+", word) is not None and not could_be_input


def _ends_period(word: str, are_inputs_first: bool) -> bool:
    """Return whether the word after --during's first value is the period's end, not an input."""
    if word in ("", ".."):
        return True
    if _is_pattern(word):
        return False
    if not os.path.lexists(word):
        return word[:4].isdigit()  # If it is not a valid time, the time parser reports that.
    if are_inputs_first:
        return is_time(word)
    if is_time(word) and "/" not in word:  # An existing path with a slash is always an input.
        raise ValueError(
            f"{word} could be an input or the end of the --during period; "
            "put the inputs first, before the options"
        )
    return False


def _split_commas(argv: Sequence[str]) -> Iterator[str]:
    """Split values at commas, to accept `--bbox=-30,40,10,65` as other geographic tools do."""
    options = ("--time", "--bbox")
    for previous, word in zip(["", *argv], argv, strict=False):
        option, equals, value = word.partition("=")
        if equals and option in options:
            yield from (option, *value.split(","))
        elif previous in options:
            yield from word.split(",")
        else:
            yield word
