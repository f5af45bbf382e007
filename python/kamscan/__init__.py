"""Resonances and chaos in orbits around black holes.

    result = kamscan.scan("msm", a=0.999, b=2.1, E=0.97, Lz=3, rho=numpy.linspace(6.5, 15, 400))
    result["rotation_number"]
    result.plot()

Every command of the program is a function of this form; help(kamscan.scan) lists its options.
"""

import importlib.util
import typing

from .errors import Error, Failure, InputError, Suspended

if typing.TYPE_CHECKING or importlib.util.find_spec(f"{__name__}._core"):
    from . import _commands, _core
    from ._catalogue import Device, Model, devices, models
    from ._commands import *  # noqa: F403
    from ._mismatch import mismatch
    from ._result import Result
    from ._running import compile as compile  # not in __all__, where it would hide Python's own
    from ._running import load, merge, resume, run
    from ._table import Table

    __version__ = _core.version
    __all__ = ["Device", "Error", "Failure", "InputError", "Model", "Result", "Suspended", "Table"]
    __all__ += ["devices", "load", "merge", "mismatch", "models", "resume", "run"]
    __all__ += _commands.__all__
else:
    # kamscan.plotting works in a bare checkout too.
    def __getattr__(name: str) -> object:
        raise AttributeError(
            f"kamscan.{name} is missing, since this copy has no compiled part. Install the package with "
            "`pip install .`, or build with -DKAMSCAN_PYTHON=ON and set PYTHONPATH=build/python."
        )
