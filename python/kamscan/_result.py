"""All tables of a job."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from . import _core
from ._catalogue import errors_in_python, in_python
from ._job import File, file_name
from ._table import Table
from ._watcher import say
from .errors import InputError

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

    from .explorer import Explorer


class Result(Mapping[str, NDArray[Any]]):
    """`result["name"]` is a column of the main table, and `result.tables` holds them all."""

    def __init__(self, data: _core.Result) -> None:
        self._data = data
        self.tables: Mapping[str, Table] = MappingProxyType(
            {table["name"]: Table(data, table) for table in data["tables"]}
        )
        self.attributes: Mapping[str, str] = MappingProxyType(data["attributes"])
        """Those of the file: the job as TOML, the device, the version and more."""

    @property
    def summary(self) -> str:
        return self.attributes.get("summary", "")

    def __getitem__(self, name: str) -> NDArray[Any]:
        if not self.tables:
            raise KeyError("a dry run has no columns")
        main = self._table(None)
        if name not in main:
            for other in self.tables.values():
                if name == other.name or name in other:
                    raise KeyError(f"{name} is not in the main table; see result.tables[{other.name!r}]")
        return main[name]

    def __iter__(self) -> Iterator[str]:
        return iter(next(iter(self.tables.values()), ()))

    def __len__(self) -> int:
        return len(list(iter(self)))

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __reduce__(self) -> tuple[type[Result], tuple[_core.Result]]:
        return Result, (self._data,)

    def __repr__(self) -> str:
        lines = [" ".join(self.attributes.get(name, "") for name in ("command", "model")).strip()]
        if "unfinished" in self.attributes:
            lines.append(f"a partial run: {self.attributes['unfinished']} are unfinished")
        lines.append(in_python(self.summary))
        lines += [textwrap.fill(repr(table), 100, subsequent_indent="    ") for table in self.tables.values()]
        return "\n".join(filter(None, lines))

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def to_xarray(self, table: str | None = None) -> xarray.Dataset:
        """The main table, or the one that is named."""
        return self._table(table).to_xarray()

    def save(self, path: File, *, table: str | None = None, force: bool = False) -> None:
        """Writes everything as FILE.h5, or one table as FILE.csv, just as the program would."""
        chosen = self._table(table).name
        with errors_in_python():
            _core.save(self._data, file_name(path), chosen, force)

    def plot(
        self,
        output: File | None = None,
        *,
        kind: str = "auto",
        columns: str | Sequence[str] = (),
        at: Mapping[str, float] | None = None,
        zoom: Mapping[str, tuple[float, float]] | None = None,
        orbits: int | str | None = None,
        title: str | None = None,
        size: tuple[float, float] | None = None,
        dpi: float = 300,
        force: bool = False,
        quiet: bool = False,
    ) -> Figure:
        """Draws what `kamscan plot` would, with the same options: at={"b": 2.1}, zoom={"rho": (8.9, 9.2)}.

        With `output`, a .png, .pdf or .svg file is written. Without, the figure is one of pyplot's.
        """
        from . import _picture  # Matplotlib takes long to import

        self._table(None)
        view = _picture.View(
            kind=kind,
            columns=columns.replace(",", " ").split() if isinstance(columns, str) else columns,
            at=at or {},
            zoom=zoom or {},
            orbits=_picture.orbit_count(orbits),
            title=title,
            size=size,
            note=(lambda _: None) if quiet else say,
        )
        return _picture.plot(self._data, view, None if output is None else file_name(output), dpi, force)

    def explore(self, *, column: str | None = None, crossings: int | None = None) -> Explorer:
        """Opens the window of `kamscan explore` on this model and these quantities.

        A notebook needs ipympl, and `%matplotlib widget` first. A script waits until the window is closed.
        """
        from . import _explore

        self._table(None)
        return _explore.explore(self._data, column, crossings)

    def _table(self, name: str | None) -> Table:
        if not self.tables:
            raise InputError("a dry run has no tables")
        if name is None:
            return next(iter(self.tables.values()))
        if name not in self.tables:
            raise InputError(f"there is no table '{name}'. This result has: {', '.join(self.tables)}.")
        return self.tables[name]
