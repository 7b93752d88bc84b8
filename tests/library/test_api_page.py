"""docs/api.md lists the public API: every public name, and no name that is not public."""

import re
from pathlib import Path

import bihrepro

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")


def test_each_public_name_has_one_row():
    tables = re.findall(r"(?m)^\| Name \|.*\n((?:\|.*\n)+)", PAGE)
    names = re.findall(r"(?m)^\| `(\w+)", "".join(tables))
    assert sorted(names) == sorted(bihrepro.__all__)
