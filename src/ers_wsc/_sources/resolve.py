"""Turn what a user passes (a path, a URL or a file object) into a listing of files."""

import io
import os
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from ers_wsc._extras import needs_extra
from ers_wsc._files import IS_WINDOWS, Source
from ers_wsc._sources import urls
from ers_wsc._sources.files import Place, from_file_object
from ers_wsc._sources.listing import FileListing, local_input


def resolve(source: Source, storage_options: Mapping[str, Any] | None = None) -> FileListing:
    if isinstance(source, str) and urls.is_url(source):
        return _from_url(str(source), dict(storage_options or {}))
    if isinstance(source, str | os.PathLike):
        return local_input(os.path.expanduser(str(os.fsdecode(source))))
    if isinstance(source, io.TextIOBase) or not hasattr(source, "seekable"):
        raise TypeError(f"expected a path, a URL or a binary file, not {type(source).__name__}")
    name = getattr(source, "name", None)
    name = urls.shown(name) if name and isinstance(name, str) else "<file object>"
    return FileListing(name, False, [from_file_object(Place(name, id(source), id(source)), source)])


def _from_url(url: str, options: dict[str, Any]) -> FileListing:
    first, *outer = urls.links(url)
    scheme, _, path = first.partition("://")
    if scheme in ("zip", "tar") and outer:
        from ers_wsc._sources.containers.members import within_archive

        return within_archive(resolve("::".join(outer), options), scheme, path.strip("/"))
    if scheme in ("file", "local") and not outer:
        return local_input(_local_path(path), "file://")
    with needs_extra("remote"):
        from ers_wsc._sources.remote.connect import remote_input

        return remote_input(url, options)


def _local_path(path: str) -> str:
    """Return the local path for the part of a URL after `file://`.

    fsspec uses that part literally, whereas a standard URL has percent escapes, so both are tried.
    """
    decoded = unquote(re.sub("^localhost/", "/", path), errors="surrogateescape")
    forms = _windows_forms(path, decoded) if IS_WINDOWS else [path, decoded]
    paths = [os.path.abspath(os.path.expanduser(form)) for form in forms]
    return next(filter(os.path.lexists, paths), paths[-1])


def _windows_forms(path: str, decoded: str) -> list[str]:
    """List the Windows paths that a file URL may mean.

    A URL has a slash before a drive, as in `/C:/tapes`, but no slash before the server of a share.
    """
    forms = [re.sub(r"^/([A-Za-z])[:|](?=[/\\]|$)", r"\1:", form) for form in (path, decoded)]
    if re.match(r"\w[\w.-]*/[^/]", decoded):
        forms.append(f"//{decoded}")
    return forms
