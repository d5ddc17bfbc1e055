"""Score the recovery of randomly damaged tapes, and compare it with two earlier releases.

    python -m tools.measure.scorecard [ROUNDS]

Each version runs in its own process, and salvages every case through the public functions.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools import ROOT
from tools.measure import releases
from tools.measure.bench.timing import table
from tools.tapes import accidents

RELEASES = ("0.2.0", "0.3.0")
WRONG = "A wrong product, after an accident at a random place"
WRONG_NEAR_END = "A wrong product, after an accident near its end"
GIVEN_UP = "An intact product given up"
LOST, UNSAID = "A product lost from an undamaged copy", "A loss with no warning"
FAULTS = (WRONG, WRONG_NEAR_END, GIVEN_UP, LOST, UNSAID)

Score = list[tuple[str, str, list[str]]]
"""The accident, the label and the faults of each case."""


def salvaged(folder: Path) -> tuple[list[bytes], bool]:
    """Return the bytes of each salvaged product, and whether any problem was reported."""
    import ers_wsc

    products = []
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        locations = ers_wsc.find_tapes(folder)
        for location in locations:
            try:
                products += [p._content for p in ers_wsc.open(location, errors="warn")]
            except ers_wsc.FormatError as error:
                warnings.warn(str(error), stacklevel=1)
    return products, bool(said) or not locations


def faults_of(case: accidents.Case, folder: Path) -> list[str]:
    for old in folder.iterdir():
        old.unlink()
    for name, content in case.files.items():
        (folder / name).write_bytes(content)
    returned, is_said = salvaged(folder)
    faults = []
    if set(returned) - set(case.products):
        faults.append(WRONG_NEAR_END if case.is_near_end else WRONG)
    if set(case.intact) - set(returned):
        faults.append(LOST if case.accident == "none" else GIVEN_UP)
    if len(set(returned)) < len(case.products) and not is_said:
        faults.append(UNSAID)
    return faults


def score(rounds: int, seed: int) -> Score:
    with tempfile.TemporaryDirectory() as folder:
        cases = accidents.cases(rounds, seed)
        return [(case.accident, case.label, faults_of(case, Path(folder))) for case in cases]


def scores(checkouts: list[Path], rounds: int, seed: int = 0) -> list[Score]:
    """Score the code of each checkout, in parallel."""
    code = (
        f"import json, tools.measure.scorecard as s; print(json.dumps(s.score({rounds}, {seed})))"
    )

    def run(checkout: Path) -> Score:
        command = [sys.executable, "-c", code]
        return json.loads(subprocess.check_output(command, env=releases.environment(checkout)))

    with ThreadPoolExecutor() as pool:
        return list(pool.map(run, checkouts))


def totals(cases: Score) -> Counter[str]:
    return Counter(fault for _, _, faults in cases for fault in faults)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rounds", nargs="?", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--list", action="store_true", help="list the faults of the current code")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = [releases.unpack(version, Path(scratch, version)) for version in RELEASES]
        *earlier, now = scores([*checkouts, ROOT], arguments.rounds, arguments.seed)
    for (accident, label, faults), (_, _, before) in zip(now, earlier[-1], strict=True):
        for fault in faults if arguments.list else []:
            print(f"{fault}{'' if fault in before else ' (new)'}: {accident}: {label}")
    rows = [(fault, *(totals(each)[fault] for each in (*earlier, now))) for fault in FAULTS]
    table((f"Of {len(now):,} cases", *RELEASES, "Today"), *rows)


if __name__ == "__main__":
    main()
