"""Runs one job, and stays awake for Ctrl-C and the progress callback."""

import json
import os
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from ._errors import Cancelled, Error, GeometryError, InputError, OutputError
from ._options import reworded, words

File = str | os.PathLike[str]
Progress = Callable[[str, float], object]

# Python runs its signal handlers only between two waits, seconds.
_TICK = 0.05
# A cancelled job that has not ended by then is inside a long library call. It is left to end by
# itself, and writes nothing.
_GRACE = 0.3
_ERRORS: dict[str, type[Exception]] = {
    "input": InputError, "output": OutputError, "geometry": GeometryError,
    "cancelled": Cancelled, "memory": MemoryError}


def is_file(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _with_keywords(report: Any) -> Any:
    for part in [report, *report.get("operations", [])]:
        if "notes" in part:
            part["notes"] = [reworded(note) for note in part["notes"]]
    return report


class Call:
    """Give `job` its values, then `run` it, then take what it made."""

    def __init__(self, command: str, keywords: Mapping[str, Any]) -> None:
        self.command = command
        self.job = _core.Job(command)
        self.keywords = dict(keywords)
        # The files that this job's inputs came from, which no output may replace.
        self.sources: frozenset[str] = frozenset()
        self.report: dict[str, Any] = {}

    def run(self) -> "Call":
        progress = self.keywords.pop("progress", None)
        if progress is not None and not callable(progress):
            raise TypeError("'progress' must be a function of the stage and the share that is done")
        given = words(self.command, self.keywords)
        try:
            self.job.start(given, sorted(map(os.fsencode, self.sources)), progress is not None)
            while not self.job.wait(_TICK):
                if stage := self.job.take_stage():
                    progress(*stage)
                    self.job.resume()
        except BaseException:
            self.job.cancel()
            self.job.wait(_GRACE)
            raise
        if failure := self.job.failure():
            kind, message = failure
            raise _ERRORS.get(kind, Error)(reworded(message.decode(errors="replace")))
        read = map(os.fsdecode, self.job.inputs())
        self.sources |= {os.path.realpath(path) for path in read if os.path.exists(path)}
        self.report = _with_keywords(json.loads(self.job.report()))
        return self
