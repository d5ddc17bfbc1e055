"""The few lines that a notebook shows for a tape or an archive. Reads no cells."""

import html
from collections.abc import Sequence

import numpy as np

from ers_wsc._issues import Issue, printable
from ers_wsc._model.derived import station_names
from ers_wsc._model.stack import Stack


def as_html(kind: str, name: str, stack: Stack, issues: Sequence[Issue]) -> str:
    times = stack.times[~np.isnat(stack.times)].astype("datetime64[s]")
    lines = {
        f"ers_wsc.{kind}": name,
        "Tapes": f"{len(stack.tapes):,}" if len(stack.tapes) > 1 else "",
        "Products": f"{len(stack):,}",
        "Time": f"{times.min()} to {times.max()} UTC".replace("T", " ", 2) if len(times) else "",
        "Stations": ", ".join(sorted({station or "unknown" for station in station_names(stack)})),
        "Issues": f"{len(issues):,}; see .issues" if issues else "none",
    }
    cell = 'style="text-align: left"'
    rows = (
        f"<tr><th {cell}>{label}</th><td {cell}>{html.escape(printable(text))}</td></tr>"
        for label, text in lines.items()
        if text
    )
    return f"<table>{''.join(rows)}</table>"
