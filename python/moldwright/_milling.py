"""Programs: planning, reading and checking them."""

import os
import tempfile
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._options import documented
from ._results import Milled, Verdict
from ._running import Call, File, Progress
from ._types import Ids, Settings, Stock, Vector
from ._values import PartCall, PartLike, Program, Toolpath, give


def _program_in(path: str, call: Call) -> Program:
    with open(path, encoding="utf-8", errors="surrogateescape", newline="") as file:
        program = Program(file.read())
    program._sources = call.sources
    return program


def _milled(call: Call, is_temporary: bool) -> Milled:
    paths = call.report.get("outputs") or [call.report["output"]]
    # A pipe or a device cannot be read back.
    programs = [_program_in(path, call) for path in paths if path and os.path.isfile(path)]
    if is_temporary:
        call.report.pop("outputs" if "outputs" in call.report else "output")
    result = Milled(call)
    result.programs = programs
    return result


@documented("mill")
def mill(
    part: PartLike, tool: str, *, strategy: str | None = None, scallop: float | None = None,
    stepover: float | None = None, stepdown: float | None = None, tolerance: float | None = None,
    leave: float | None = None, faces: Ids | None = None, flute_length: float | None = None,
    shank: float | None = None, holder: float | None = None, reach: float | None = None,
    then: Sequence[Settings] | None = None, split: bool = False, up: Vector | None = None,
    stock: Stock | None = None, angle: float | None = None, steep_angle: float | None = None,
    crease_angle: float | None = None, ramp_angle: float | None = None, across: bool = False,
    one_way: bool = False, bottom: float | None = None, clearance: float | None = None,
    tool_clearance: float | None = None, post: str | None = None, inches: bool = False,
    arcs: bool = True, feed: float | None = None, plunge_feed: float | None = None,
    spindle: float | None = None, rapid_rate: float | None = None, coolant: str | None = None,
    tool_number: int | None = None, work_offset: int | None = None,
    program_number: int | None = None, region_triangles: int | None = None,
    output: File | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Milled:
    """A 3-axis program that never gouges the part, for a tool such as "ball:6" or "bull:6:1".

    Each dict of `then` has the keywords of one more operation, such as dict(tool="ball:2").
    """
    call = PartCall("mill", locals())
    if output is not None:
        return _milled(call.run(), is_temporary=False)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        call.keywords["output"] = os.path.join(folder, "program.nc")
        return _milled(call.run(), is_temporary=True)


@documented("verify")
def verify(
    part: PartLike, program: File | Program | Milled, tool: str, *, leave: float | None = None,
    tolerance: float | None = None, flute_length: float | None = None, shank: float | None = None,
    holder: float | None = None, reach: float | None = None, tool_number: int | None = None,
    then: Sequence[Settings] | None = None, up: Vector | None = None, stock: Stock | None = None,
    resolution: float | None = None, faces: Ids | None = None, keep_mesh: bool = False,
    output: File | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Verdict:
    """Checks G-code against a part for gouges, collisions and material left.

    A fault raises nothing: the result is false. Each dict of `then` has the keywords of the
    program's next tool. With `keep_mesh`, the result's `mesh` is the cut stock.
    """
    call = PartCall("verify", locals())
    give(call, "program", Program, "program")
    if call.keywords.pop("keep_mesh"):
        call.job.want_mesh()
    return Verdict(call.run())


def toolpath(program: File | Program | Milled) -> Toolpath:
    """The moves of G-code as a controller reads it, with arcs as chords within 0.0001 mm.

    A place whose height the program leaves unknown, as after a tool change, is left out.
    """
    call = Call("trace", locals())
    give(call, "program", Program, "program")
    rows = call.run().job.take_numbers().reshape(-1, 6)
    feed, line, tool = rows[:, 3:].T
    return Toolpath(rows[:, :3].copy(), feed == 0, feed.copy(), line.astype(np.int64),
                    tool.astype(np.int64))


@documented("drop")
def drop_cutter(
    part: PartLike, tool: str, x: ArrayLike, y: ArrayLike, *, leave: float | None = None,
    flute_length: float | None = None, shank: float | None = None, holder: float | None = None,
    reach: float | None = None, tool_clearance: float | None = None, tolerance: float | None = None,
    up: Vector | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> NDArray[np.float64]:
    """The lowest height of the tool's tip over each place, mm; minus infinity beside the part.

    It has the shape to which `x` and `y` broadcast. On a CAD part it is that over the chord mesh.
    """
    call = PartCall("drop", locals())
    places = _arrays.pairs("xy", call.keywords.pop("x"), call.keywords.pop("y"))
    call.job.give_numbers(places)
    return call.run().job.take_numbers().reshape(places.shape[:-1])
