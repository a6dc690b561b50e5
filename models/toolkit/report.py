"""report.html: one page that needs no other file and no network."""

import base64
from collections.abc import Mapping
from importlib import resources
from typing import Any

import jinja2

from models.toolkit import formatting
from models.toolkit.run import Record
from models.toolkit.sections import Chart, Table


def render(record: Record, summary: Mapping[str, Any], files: Mapping[str, bytes]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests["chart"] = lambda part: isinstance(part, Chart)
    environment.tests["table"] = lambda part: isinstance(part, Table)
    environment.filters["cells"] = formatting.cells
    environment.filters["png"] = lambda name: base64.b64encode(
        files[f"figures/{name}.png"]
    ).decode()
    template = resources.files("models.toolkit").joinpath("report.html.jinja").read_text("utf-8")
    return environment.from_string(template).render(record=record, summary=summary)
