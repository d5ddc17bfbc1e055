"""Give a new output the owner, group, mode and ACLs of the output that it replaces."""

import contextlib
import functools
import os
import stat
from pathlib import Path
from typing import NamedTuple

from ers_wsc._sources.listing import finished_entries

# Linux keeps ACLs in these extended attributes. `shutil.copystat` would copy them, but it would
# also copy the old file's times, and attributes such as a checksum that are wrong for the new file.
_ACL_NAMES = ("system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl")


class _Access(NamedTuple):
    """Holds everything that determines who may use a file or a folder."""

    owner: int
    group: int
    mode: int
    acls: tuple[tuple[str, bytes], ...]


def keep_permissions(old: Path, new: Path) -> set[str]:
    """Copy the permissions of a file or a whole folder, and return what could not be copied."""
    if not old.exists():
        return set()
    if old.is_dir() != new.is_dir():
        return {"permissions, because one of the two is a folder and the other is a file"}
    lost = keep_permissions_within(old, new) if new.is_dir() else set()
    return lost | _apply_access(new, _access_of(old))


def keep_permissions_within(old: Path, new: Path) -> set[str]:
    """Copy the permissions of a folder's contents, and return what could not be copied.

    An entry that exists only in `new` gets the permissions of the other entries in `old`.
    """
    lost = set()
    models_for = functools.cache(functools.partial(_models_in, old))
    for entry in new.iterdir():
        model = old / entry.name
        if not model.exists():
            models = models_for(is_folder=entry.is_dir())
            if not models:
                continue
            if len(models) > 1:
                lost.add("permissions for the added files, because the earlier files differ")
            model = models[0]
        lost |= keep_permissions(model, entry)
    return lost


def _models_in(folder: Path, *, is_folder: bool) -> list[Path]:
    """List one file, or one subfolder, for each kind of access in `folder`, the strictest first."""
    peers = list(filter(Path.is_dir if is_folder else Path.is_file, finished_entries(folder)))
    if is_folder and not peers:
        return [folder]
    by_access = {_access_of(peer): peer for peer in peers}
    return [by_access[each] for each in sorted(by_access, key=lambda a: a.mode.bit_count())]


def _access_of(path: Path) -> _Access:
    status, acls = path.stat(), []
    if hasattr(os, "getxattr"):
        for name in _ACL_NAMES:
            with contextlib.suppress(OSError):  # The file has no ACL of this kind.
                acls.append((name, os.getxattr(path, name)))
    return _Access(status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode), tuple(acls))


def _apply_access(path: Path, wanted: _Access) -> set[str]:
    """Apply as much of `wanted` as the system allows, and return what still differs.

    Only root may change an owner, and only a member may give a file to a group. Some SMB and FAT
    mounts refuse every change.
    """
    present = _access_of(path)
    if present == wanted:
        return set()
    if hasattr(os, "chown"):
        with contextlib.suppress(OSError):
            os.chown(path, -1, wanted.group)
        with contextlib.suppress(OSError):
            os.chown(path, wanted.owner, -1)
    for name, _ in present.acls:  # The new file may have inherited these from its folder.
        with contextlib.suppress(OSError):
            os.removexattr(path, name)
    with contextlib.suppress(OSError):
        path.chmod(wanted.mode)
    for name, acl in wanted.acls:
        with contextlib.suppress(OSError):
            os.setxattr(path, name, acl)
    return _differences(_access_of(path), wanted)


def _differences(given: _Access, wanted: _Access) -> set[str]:
    lost = set()
    if given.owner != wanted.owner:
        lost.add(f"owner {wanted.owner}")
    # The group matters only if its members have different rights from other users.
    has_group_rights = (wanted.mode & stat.S_IRWXG) >> 3 != wanted.mode & stat.S_IRWXO
    if given.group != wanted.group and (has_group_rights or wanted.acls):
        lost.add(f"group {wanted.group}")
    if (given.mode ^ wanted.mode) & (stat.S_IRWXU | stat.S_IRWXG | stat.S_IRWXO):
        lost.add(f"mode {wanted.mode:o}")
    if given.acls != wanted.acls:
        lost.add("access control list (ACL)")
    return lost
