"""Give a new output the group and the mode of the one that it replaces."""

import contextlib
import os
import stat
from pathlib import Path


def keep_permissions(old: Path, new: Path) -> set[str]:
    """Copy what the system lets us, to a file or through a folder, and name what matters if not."""
    if not old.exists() or old.is_dir() != new.is_dir():
        return set()
    wanted, lost = old.stat(), set()
    if new.is_dir():
        for entry in new.iterdir():
            if (old / entry.name).exists():
                lost |= keep_permissions(old / entry.name, entry)
            else:
                for added in (entry, *entry.rglob("*")):
                    _set_group(added, wanted.st_gid)
    # A folder must stay ours to write until it has been moved.
    mode = stat.S_IMODE(wanted.st_mode) | (stat.S_IRWXU if new.is_dir() else 0)
    _set_group(new, wanted.st_gid)
    with contextlib.suppress(OSError):  # Some SMB and FAT mounts refuse this.
        new.chmod(mode)
    given = new.stat()
    # The group matters only if its members may do something else than other users may.
    if given.st_gid != wanted.st_gid and (mode & stat.S_IRWXG) >> 3 != mode & stat.S_IRWXO:
        lost.add(f"group {wanted.st_gid}")
    if (given.st_mode ^ mode) & (stat.S_IRWXG | stat.S_IRWXO):
        lost.add(f"mode {mode:o}")
    return lost


def _set_group(path: Path, group: int) -> None:
    if hasattr(os, "chown") and path.stat().st_gid != group:
        with contextlib.suppress(OSError):  # Only a member may give a file to a group.
            os.chown(path, -1, group)
