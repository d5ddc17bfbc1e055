"""Damage synthetic tapes in every framing, and record which products should survive.

An accident is one kind of damage, such as a truncation. A seed makes the accidents reproducible.
"""

import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tools.tapes import framings
from tools.tapes.copies import PRODUCT_START
from tools.tapes.orbit_tape import orbit_products
from tools.tapes.tape_builder import DATA, SyntheticTape, random_products

NEAR = 50
"""Half of the accidents happen within this many bytes of a product's end."""

Files = dict[str, bytes]
Copy = Callable[[Files], Files]
"""A function that copies a tape's files. The products of the copy are in the file `DATA`."""


def _framed(frame: framings.Frame) -> Copy:
    return lambda files: {name: framings.framed(c, frame) for name, c in files.items()}


def _imaged(image: Callable[[Files], bytes]) -> Copy:
    return lambda files: {DATA: image(files)}


def _bare(frame: framings.Frame) -> Copy:
    def copy(files: Files) -> Files:
        products = [record[PRODUCT_START:] for record in framings.records(files[DATA])][1:]
        return {DATA: b"".join(frame(product, n) for n, product in enumerate(products))}

    return copy


COPIES: dict[str, Copy] = {
    "plain": dict,
    "joined": _imaged(lambda files: b"".join(files.values())),
    **{name: _framed(frame) for name, frame in framings.FRAMES.items()},
    **{name: _imaged(image) for name, image in framings.IMAGES.items()},
    "bare": _bare(lambda product, _: product),
    **{f"bare, {n}": _bare(framings.FRAMES[n]) for n in ("Fortran 4 little", "zeros to 512")},
}


class Site(NamedTuple):
    """The place in a file where an accident happens."""

    content: bytes
    at: int
    starts: list[int]
    """The offset at which each product's record starts."""
    rng: random.Random

    def size(self) -> int:
        """Draw a size: a few bytes, a few sectors, any number, or the distance between records."""
        stride = self.starts[1] - self.starts[0] if self.starts[1:] else 16968
        sizes = self.rng.randint(1, 16), self.sectors(), self.rng.randint(17, 40_000), stride
        return self.rng.choices(sizes, [3, 3, 3, 1])[0]

    def sectors(self) -> int:
        return self.rng.choice([512, 2048, 4096])

    def record(self) -> tuple[int, int]:
        """Return where the affected record starts, and where the next starts or the file ends."""
        start = max((s for s in self.starts if s <= self.at), default=self.starts[0])
        return start, min((s for s in self.starts if s > start), default=len(self.content))

    def replaced(self, removed: int, inserted: bytes = b"") -> bytes:
        return self.content[: self.at] + inserted + self.content[self.at + removed :]


def _zeroed(site: Site) -> bytes:
    size = site.sectors()
    return site.replaced(size, bytes(size))[: len(site.content)]


def _repeated(site: Site) -> bytes:
    start, stop = site.record()
    return site.content[:stop] + site.content[start:]


def _swapped(site: Site) -> bytes:
    if len(site.starts) < 3:
        return _repeated(site)
    first = site.rng.randrange(len(site.starts) - 2)
    (a, b, c), content = site.starts[first : first + 3], site.content
    return content[:a] + content[b:c] + content[a:b] + content[c:]


ACCIDENTS: dict[str, Callable[[Site], bytes]] = {
    "cut": lambda site: site.content[: site.at],
    "loss": lambda site: site.replaced(site.size()),
    "insertion": lambda site: site.replaced(0, site.rng.randbytes(site.size())),
    "insertion of zeros": lambda site: site.replaced(0, bytes(site.size())),
    "zeroed sectors": _zeroed,
    "repeated record": _repeated,
    "swapped records": _swapped,
    "retry": lambda site: site.content[: site.at] + site.content[site.record()[0] :],
    "joined files": lambda site: site.content[: site.at] + site.content,
}


class Case(NamedTuple):
    label: str
    accident: str
    files: Files
    products: list[bytes]
    """All the products that were written. Any other product that is returned is wrong."""
    intact: list[bytes]
    """The products whose record is still complete after the accident."""
    is_near_end: bool = False
    """Whether the accident was aimed at a product's end, and not at a random place."""


def cases(rounds: int, seed: int = 0) -> Iterator[Case]:
    """Yield the cases of `rounds` rounds.

    A round has every kind of copy, first undamaged and then with every accident. Each accident
    happens once at a random place and once near the end of a product.
    """
    rng = random.Random(seed)
    # A whole orbit passes both poles and the date line.
    pools = orbit_products(104), random_products(104)
    for _ in range(rounds):
        for name, copy in COPIES.items():
            count = rng.choice([1, 2, 3, rng.randint(4, 20), rng.randint(4, 20)])
            chosen = rng.choice(pools)[rng.randrange(84) :][:count]
            order, descriptor = rng.choice(["big", "little"]), rng.choice([360, 512, 16968])
            written = SyntheticTape(chosen, order, data_descriptor_length=descriptor).files()
            records = list(framings.records(written[DATA]))[1:]
            products = [record[PRODUCT_START:] for record in records]
            label = f"{name}, {count} {order}-endian, descriptor of {descriptor}"
            files = copy(written)
            yield Case(label, "none", files, products, products)
            units = products if name.startswith("bare") else records
            for accident, detail, content, is_near_end in _accidents(files[DATA], units, rng):
                intact = [p for p, unit in zip(products, units, strict=True) if unit in content]
                damaged = files | {DATA: content}
                yield Case(f"{label}: {detail}", accident, damaged, products, intact, is_near_end)


def _accidents(
    content: bytes, records: list[bytes], rng: random.Random
) -> Iterator[tuple[str, str, bytes, bool]]:
    starts, length = [content.index(record) for record in records], len(records[0])
    for name, accident in ACCIDENTS.items():
        places = rng.randrange(length), length + rng.randint(-NEAR, NEAR)
        for within, is_near_end in zip(places, (False, True), strict=True):
            hit = rng.randrange(len(starts))
            damaged = accident(Site(content, min(starts[hit] + within, len(content)), starts, rng))
            change = len(damaged) - len(content)
            detail = f"{within - length:+} from the end of {hit}, {change:+} bytes"
            yield name, detail, damaged, is_near_end
