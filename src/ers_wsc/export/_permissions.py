"""Give a new output the owner, group, mode and ACLs of the output that it replaces."""

import contextlib
import functools
import os
import stat
import struct
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ers_wsc._sources.listing import finished_entries

# Linux keeps ACLs in these extended attributes. `shutil.copystat` would copy them, but it would
# also copy the old file's times, and attributes such as a checksum that are wrong for the new file.
_ACL_NAMES = ("system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl")
# After a version number, a POSIX ACL has entries of a tag, the rights and a user or group id.
_ACL_START, _ACL_ENTRY = 4, struct.Struct("<HHI")
_OWNING_GROUP, _NAMED_GROUP, _MASK, _OTHERS = 0x04, 0x08, 0x10, 0x20
_OTHER_KIND = "permissions, because one of the two is a folder and the other is a file"


class _Access(NamedTuple):
    """Holds everything that determines who may use a file or a folder."""

    owner: int
    group: int
    mode: int
    acls: tuple[tuple[str, bytes], ...]


def keep_permissions(old: Path, new: Path, *, only_within: bool) -> set[str]:
    """Copy the permissions of a file or a whole folder, and return what could not be copied.

    With `only_within`, the folder `new` itself is left alone. A file that exists only in `new` gets
    the access that all the files under `old` share, and likewise a folder.
    """
    if not old.exists():
        return set()
    if old.is_dir() != new.is_dir():
        return {_OTHER_KIND}
    # A folder's contents come before the folder, whose new mode may deny access to them.
    entries = sorted(new.rglob("*"), reverse=True)
    if not only_within:
        entries.append(new)
    lost = set()
    earlier = functools.cache(functools.partial(_accesses_under, old))
    for entry in entries:
        model, is_folder = old / entry.relative_to(new), entry.is_dir()
        if not model.exists():
            lost |= _apply_shared_access(entry, earlier(is_folder=is_folder))
        elif model.is_dir() != is_folder:
            lost.add(_OTHER_KIND)
        else:
            lost |= _apply_access(entry, _access_of(model))
    return lost


def _apply_shared_access(path: Path, accesses: set[_Access]) -> set[str]:
    """Give an added entry what all of `accesses` allow, and return what was lost."""
    if not accesses:
        return set()
    lost = _apply_access(path, _shared_access(accesses))
    if len(accesses) > 1:
        lost.add("permissions for the added files, because the earlier files differ")
    return lost


def _accesses_under(top: Path, *, is_folder: bool) -> set[_Access]:
    paths = [path for entry in finished_entries(top) for path in (entry, *entry.rglob("*"))]
    peers = list(filter(Path.is_dir if is_folder else Path.is_file, paths))
    return set(map(_access_of, peers or ([top] if is_folder else [])))


def _shared_access(accesses: set[_Access]) -> _Access:
    """Return an access that allows nobody more than each of `accesses` does."""
    owners, groups, modes, acls = (set(values) for values in zip(*accesses, strict=True))
    owner = owners.pop() if len(owners) == 1 else os.geteuid()
    mode = functools.reduce(int.__and__, modes)
    if len(groups) > 1 or len(acls) > 1:  # The other bits then apply to different people.
        return _Access(owner, min(groups), mode & stat.S_IRWXU, ())
    return _Access(owner, groups.pop(), mode, acls.pop())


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
        _attempt(os.chown, path, -1, wanted.group)
        _attempt(os.chown, path, wanted.owner, -1)
    for name, _ in present.acls:  # The new file may have inherited these from its folder.
        _attempt(os.removexattr, path, name)
    given = wanted if path.stat().st_gid == wanted.group else _for_another_group(wanted)
    # Without its ACL, the mode could admit someone whom the ACL shuts out.
    _attempt(path.chmod, given.mode & ~(stat.S_IRWXG | stat.S_IRWXO))
    for name, acl in given.acls:
        _attempt(os.setxattr, path, name, acl)
    present = _access_of(path)
    has_every_acl = present.acls == given.acls and len(given.acls) == len(wanted.acls)
    if has_every_acl and present.mode != given.mode:  # Setting an ACL usually sets the mode too.
        _attempt(path.chmod, given.mode)
    return _differences(_access_of(path), wanted)


def _for_another_group(access: _Access) -> _Access:
    """Reduce an access so that nobody gains when the file belongs to another group.

    Members of the old group become other users, and anyone may be in the new group. Both therefore
    get only the rights that all groups and the other users had. An NFSv4 ACL is left out.
    """
    shared = access.mode >> 3 & access.mode & stat.S_IRWXO
    group, acls = shared, []
    for name, acl in access.acls:
        if not name.startswith("system.posix"):
            continue
        entries = list(_ACL_ENTRY.iter_unpack(acl[_ACL_START:]))
        limits = (_OWNING_GROUP, _NAMED_GROUP, _MASK, _OTHERS)
        common = functools.reduce(int.__and__, (r for tag, r, _ in entries if tag in limits))
        reduced = acl[:_ACL_START]
        for tag, rights, number in entries:
            is_reduced = tag in (_OWNING_GROUP, _OTHERS)
            reduced += _ACL_ENTRY.pack(tag, common if is_reduced else rights, number)
        acls.append((name, reduced))
        if name.endswith("access"):  # The group's bits of the mode are then the ACL's mask.
            group, shared = access.mode >> 3 & stat.S_IRWXO, common
    mode = access.mode & ~(stat.S_IRWXG | stat.S_IRWXO) | group << 3 | shared
    return access._replace(mode=mode, acls=tuple(acls))


def _attempt(change: Callable[..., None], *arguments: object) -> None:
    with contextlib.suppress(OSError):
        change(*arguments)


def _differences(given: _Access, wanted: _Access) -> set[str]:
    lost = set()
    if given.owner != wanted.owner:
        lost.add(f"owner {wanted.owner}")
    # The group matters only if its members have different rights from other users.
    has_group_rights = (wanted.mode & stat.S_IRWXG) >> 3 != wanted.mode & stat.S_IRWXO
    if given.group != wanted.group and (has_group_rights or wanted.acls):
        lost.add(f"group {wanted.group}")
    if given.mode != wanted.mode:
        lost.add(f"mode {wanted.mode:o}")
    if given.acls != wanted.acls:
        lost.add("access control list (ACL)")
    return lost
