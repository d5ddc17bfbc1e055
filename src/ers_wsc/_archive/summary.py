"""Build the summary that a notebook shows for a tape or an archive, without reading any cells."""

import html
from collections.abc import Sequence

import numpy as np

from ers_wsc._index import ProductIndex
from ers_wsc._issues import Issue, printable
from ers_wsc._variables.derived import station_names


def as_html(kind: str, name: str, index: ProductIndex, issues: Sequence[Issue]) -> str:
    times = index.times[~np.isnat(index.times)].astype("datetime64[s]")
    lines = {
        f"ers_wsc.{kind}": name,
        "Tapes": f"{len(index.tapes):,}" if len(index.tapes) > 1 else "",
        "Products": f"{len(index):,}",
        "Time": f"{times.min()} to {times.max()} UTC".replace("T", " ", 2) if len(times) else "",
        "Stations": ", ".join(sorted({station or "unknown" for station in station_names(index)})),
        "Issues": f"{len(issues):,}; see .issues" if issues else "none",
    }
    cell = 'style="text-align: left"'
    rows = (
        f"<tr><th {cell}>{label}</th><td {cell}>{html.escape(printable(text))}</td></tr>"
        for label, text in lines.items()
        if text
    )
    return f"<table>{''.join(rows)}</table>"
