"""docs/architecture.md against the sources."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/architecture.md").read_text()
LAYERS = re.findall(r"^\| `(src/\w+|kernels|include/kamscan)` \|", PAGE, re.M)


def sources(folder):
    return [path for path in (ROOT / folder).rglob("*") if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")]


def test_every_folder_is_a_layer():
    folders = [f"src/{path.name}" for path in (ROOT / "src").iterdir() if path.is_dir()]
    assert sorted(LAYERS) == sorted([*folders, "kernels", "include/kamscan"])


def test_no_layer_includes_one_above_it():
    heights = {Path(layer).name: -place for place, layer in enumerate(LAYERS)}
    upwards = [
        f"{path.relative_to(ROOT)} includes {used}/"
        for layer in LAYERS
        for path in sources(layer)
        for used in re.findall(r'^#include "(\w+)/', path.read_text(), re.M)
        if used in heights and heights[used] > heights[Path(layer).name]
    ]
    assert upwards == []


def test_the_names_on_the_page_are_in_the_sources():
    paths = [path for layer in LAYERS for path in sources(layer)]
    words = set(re.findall(r"\w+", " ".join(f"{path} {path.read_text()}" for path in paths)))
    quotes = [quote for quote in re.findall(r"`([^`]+)`", PAGE) if "*" not in quote]
    named = set(re.findall(r"\w+", " ".join(quotes)))
    assert named - words <= {"benches", "tests", "tools"}
