"""tests/data/README.md against the files beside it."""

import re
from pathlib import Path

DATA = Path(__file__).parents[1] / "data"


def test_each_file_has_a_note_and_each_note_a_file():
    first_cells = re.findall(r"^\|([^|]*)\|", (DATA / "README.md").read_text(), re.MULTILINE)
    noted = set(re.findall(r"`([^`]+)`", " ".join(first_cells)))
    files = {str(path.relative_to(DATA)) for path in DATA.rglob("*") if path.is_file()}
    assert noted == files - {"README.md"}, "give each file a row in tests/data/README.md"
