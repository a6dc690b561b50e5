"""Remake the parts of the manual that come from the code: `make docs`.

With the folder of a `demecon replicate` run as its argument, it remakes the verdicts too.
"""

import re
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd

import data
from models.__main__ import ECONOMIES
from models.toolkit import claims, formatting

ROOT = Path(__file__).parent.parent


def markdown(frame: pd.DataFrame) -> str:
    cells = formatting.cells(frame)
    rows = [cells.headings, ["---"] * len(cells.headings), *cells.rows]
    escaped = ([re.sub(r"([|*$<])", r"\\\1", cell) for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in escaped)


def declared_blocks() -> dict[tuple[str, str], str]:
    """(file, marker) to text, for all that follows from declarations alone."""
    blocks = {}
    for name in ECONOMIES:
        table = import_module(f"models.{name}").Parameters().table()
        table = table.rename(index="`{}`".format, columns={"value": "default"})
        blocks[f"docs/{name}.md", "parameters"] = markdown(table)
    notices = []
    for folder in sorted(p for p in (ROOT / "data/tables").iterdir() if p.is_dir()):
        sources = data.sources(folder.name)
        sources["columns"] = sources["table"] + ": " + sources["column"]
        grouped = sources.groupby(["source", "licence"], sort=False)["columns"].agg("; ".join)
        table = grouped.reset_index()[["columns", "source", "licence"]]
        notices.append(f"## `{folder.name}`\n\n{markdown(table)}")
    blocks["NOTICE.md", "sources"] = "\n\n".join(notices)
    return blocks


def verdict_blocks(folder: Path) -> dict[tuple[str, str], str]:
    table = pd.read_csv(folder / "claims.csv", keep_default_na=False, dtype=object)
    for column in ("paper", "ours", "gap", "tolerance"):
        words = {"True": True, "False": False, "": None}
        table[column] = pd.Series(
            [words[v] if v in words else float(v) for v in table[column]], dtype=object
        )
    groups = dict(iter(table.groupby("economy", sort=False)))
    counts = pd.DataFrame({n: claims.count(t) for n, t in (groups | {"all": table}).items()}).T
    pages = [
        f"## `{name}`\n\n{markdown(own.drop(columns='economy'))}" for name, own in groups.items()
    ]
    return {
        ("README.md", "verdicts"): markdown(counts.rename_axis("economy")),
        ("docs/replication.md", "claims"): "\n\n".join([claims.HOW_JUDGED, *pages]),
    }


def filled(file: str, marker: str, text: str) -> str:
    """The file's text, with this between its two markers."""
    page = (ROOT / file).read_text(encoding="utf-8")
    before, rest = page.split(f"<!-- {marker} -->")
    after = rest.split(f"<!-- /{marker} -->")[1]
    return f"{before}<!-- {marker} -->\n{text}\n<!-- /{marker} -->{after}"


if __name__ == "__main__":
    verdicts = verdict_blocks(Path(sys.argv[1])) if sys.argv[1:] else {}
    for (file, marker), text in (declared_blocks() | verdicts).items():
        (ROOT / file).write_text(filled(file, marker, text), encoding="utf-8")
