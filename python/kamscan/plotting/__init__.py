"""Pictures of results. Nothing here needs the compiled extension."""

from .data import Axis, Column, PlotError, Results
from .figure import draw, save
from .view import View

__all__ = ["Axis", "Column", "PlotError", "Results", "View", "draw", "save"]
