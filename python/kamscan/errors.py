"""What a call can raise, besides KeyboardInterrupt and MemoryError."""


class Error(Exception):
    """The base of the others."""


class InputError(Error, ValueError):
    """The job is wrong as given. The message names the cause and the fix."""


class Failure(Error, RuntimeError):  # noqa: N818
    """The job could not be finished: a device, a disk or a compiler failed."""


class Suspended(Error):  # noqa: N818
    """The job has stopped at `max_time`. The same call, or `resume`, goes on from its checkpoint."""
