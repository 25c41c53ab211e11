"""The driver that the docs give as an example is installed as a package of its own."""

import re
import tomllib
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs" / "text-gauges.md"


def example(language):
    section = DOCS.read_text("utf-8").partition("## A driver in your own package")[2]
    return re.search(f"```{language}\n(.*?)```", section, re.DOTALL)[1]


def install_package(folder, source, name="acme"):
    groups = tomllib.loads(example("toml"))["project"]["entry-points"]
    ((group, offers),) = groups.items()
    record = folder / "acme_gauge-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: acme-gauge\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[{group}]\n{name} = {offers['acme']}\n")
    (folder / "acme_gauge.py").write_text(source)
