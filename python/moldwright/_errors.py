"""The exceptions. Each message names the cause and a remedy."""

from typing import Any


class Error(Exception):
    """The base of what a job raises."""


class InputError(Error, ValueError):
    """A file, an array or an option is wrong, or over a stated limit."""


class OutputError(Error, OSError):
    """The output could not be written. An older file of that name is untouched."""


class GeometryError(Error, RuntimeError):
    """The input is sound, but the geometry has no solution."""


class CheckError(Error, RuntimeError):
    """A `verify` in a model found a fault, so no file was written. `report` has the steps."""

    report: dict[str, Any]


class Cancelled(Error, InterruptedError):
    """For a progress callback to raise, when it wants the job to stop."""
