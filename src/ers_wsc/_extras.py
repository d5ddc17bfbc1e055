"""Turn a missing optional dependency into the command that installs it."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Wrap the imports that `extra` supplies."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = f'{error.name} is not installed. Run: pip install "ers-wsc[{extra}]"'
        raise ModuleNotFoundError(message, name=error.name) from error


def is_installed(*modules: str) -> bool:
    """Return whether some modules can be found, without the cost of importing them."""
    try:
        return all(importlib.util.find_spec(module) for module in modules)
    except ImportError:
        return False
