"""Common commands for packing a tape. Each runs in the parent of the folder `tape`."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Packing(NamedTuple):
    tools: tuple[str, ...]
    command: str

    def run(self, tape: Path, output: Path) -> Path:
        """Pack the folder `tape` into the new folder `output`, which the command sees as $OUT."""
        output.mkdir(parents=True)
        names = {"OUT": str(output), "PYTHON": sys.executable}
        command = ["bash", "-e", "-o", "pipefail", "-c", self.command]
        done = subprocess.run(
            command, cwd=tape.parent, env=os.environ | names, capture_output=True, check=False
        )
        assert done.returncode == 0, done
        return output


def packing(tools, command):
    return Packing(tuple(tools.split()), command)


def for_each_file(tools, command):
    return packing(tools, f"cd tape; for f in *; do {command}; done")


# The smallest blocks, and several threads on any machine, give many blocks from a small tape.
PARALLEL = {
    "pigz": "pigz -p 4 -b 32",
    "pigz, independent blocks": "pigz -p 4 -b 32 -i",
    "pbzip2": "pbzip2 -p4 -1 -b1",
    "lbzip2": "lbzip2 -n 4 -1",
}

WHOLE_TAPE = {
    "zip -r": packing("zip", 'zip -r "$OUT/t.zip" tape'),
    "zip -r from inside": packing("zip", 'cd tape; zip -r "$OUT/t.zip" .'),
    "zip -j": packing("zip", 'zip -j "$OUT/t.zip" tape/*'),
    "zip -0": packing("zip", 'zip -r -0 "$OUT/t.zip" tape'),
    "zip -D": packing("zip", 'zip -r -D "$OUT/t.zip" tape'),
    "zip -fz": packing("zip", 'zip -r -fz "$OUT/t.zip" tape'),
    "zip to a pipe": packing("zip", 'zip -r - tape | cat > "$OUT/t.zip"'),
    "zip -0 to a pipe": packing("zip", 'zip -r -0 - tape | cat > "$OUT/t.zip"'),
    "zip with a comment": packing("zip", 'echo "Reel 42" | zip -r -z "$OUT/t.zip" tape'),
    "zip of a piped tar": packing("zip tar", 'tar -cf - tape | zip "$OUT/t.zip" -'),
    "zipfile": packing("", '"$PYTHON" -m zipfile -c "$OUT/t.zip" tape'),
    "jar": packing("jar", 'jar cf "$OUT/t.jar" tape'),
    "jar, stored with no manifest": packing("jar", 'jar c0Mf "$OUT/t.jar" tape'),
    "7z": packing("7z", '7z a -tzip "$OUT/t.zip" tape'),
    **{
        f"tar, {form}": packing("tar", f'tar --format={form} -cf "$OUT/t.tar" tape')
        for form in ("gnu", "posix", "ustar", "v7")
    },
    "tar -z": packing("tar gzip", 'tar -czf "$OUT/t.tar.gz" tape'),
    "tar -j": packing("tar bzip2", 'tar -cjf "$OUT/t.tar.bz2" tape'),
    "tar -J": packing("tar xz", 'tar -cJf "$OUT/t.tar.xz" tape'),
    "tar of ./tape": packing("tar", 'tar -cf "$OUT/t.tar" ./tape'),
    "tar from inside": packing("tar", 'tar -cf "$OUT/t.tar" -C tape .'),
    "bsdtar": packing("bsdtar", 'bsdtar -cf "$OUT/t.tar" tape'),
    **{
        f"bsdtar, {form}": packing("bsdtar", f'bsdtar --format {form} -cf "$OUT/t.{suffix}" tape')
        for form, suffix in (("pax", "tar"), ("zip", "zip"), ("iso9660", "iso"))
    },
    # On a pipe, bsdtar pads its output with zeros to a whole block.
    "bsdtar -z to a pipe": packing("bsdtar", 'bsdtar -czf - tape | cat > "$OUT/t.tgz"'),
    "bsdtar, zip to a pipe": packing(
        "bsdtar", 'bsdtar --format zip -cf - tape | cat > "$OUT/t.zip"'
    ),
    **{
        f"tar through {name}": packing(
            f"tar {command.split()[0]}", f'tar -cf - tape | {command} > "$OUT/t"'
        )
        for name, command in PARALLEL.items()
    },
    "genisoimage": packing("genisoimage", 'genisoimage -o "$OUT/t.iso" tape'),
    "genisoimage -R": packing("genisoimage", 'genisoimage -R -o "$OUT/t.iso" tape'),
    "genisoimage -J": packing("genisoimage", 'genisoimage -J -o "$OUT/t.iso" tape'),
}

FILE_BY_FILE = {
    "zip": for_each_file("zip", 'zip "$OUT/$f.zip" "$f"'),
    "zip -fz": for_each_file("zip", 'zip -fz "$OUT/$f.zip" "$f"'),
    "zip as a filter": for_each_file("zip", 'cat "$f" | zip | cat > "$OUT/$f.zip"'),
    "zipfile": for_each_file("", '"$PYTHON" -m zipfile -c "$OUT/$f.zip" "$f"'),
    "jar": for_each_file("jar", 'jar cf "$OUT/$f.jar" "$f"'),
    "tar": for_each_file("tar", 'tar -cf "$OUT/$f.tar" "$f"'),
    "tar -z": for_each_file("tar gzip", 'tar -czf "$OUT/$f.tgz" "$f"'),
    "jar with no manifest": for_each_file("jar", 'jar cMf "$OUT/$f.jar" "$f"'),
    "7z": for_each_file("7z", '7z a -tzip "$OUT/$f.zip" "$f"'),
    "bsdtar, zip": for_each_file("bsdtar", 'bsdtar --format zip -cf "$OUT/$f.zip" "$f"'),
    "gzip": for_each_file("gzip", 'gzip -c "$f" > "$OUT/$f.gz"'),
    "bzip2": for_each_file("bzip2", 'bzip2 -c "$f" > "$OUT/$f.bz2"'),
    "xz": for_each_file("xz", 'xz -c "$f" > "$OUT/$f.xz"'),
    **{
        name: for_each_file(command.split()[0], f'{command} -c "$f" > "$OUT/$f.packed"')
        for name, command in PARALLEL.items()
    },
}
