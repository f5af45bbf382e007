"""The explorer: a window in which a section is studied by pointing at it.

It computes by running the program, so it needs no compiled extension, and stale work is simply ended.
"""

from .launch import open_explorer
from .window import Explorer

__all__ = ["Explorer", "open_explorer"]
