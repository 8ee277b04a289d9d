"""Reading, measuring, meshing and making parts."""

import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._errors import CheckError, InputError
from ._options import documented
from ._results import Built, Converted, Fitted, Info
from ._running import Call, File, Progress, is_file
from ._types import Settings, Vector
from ._values import Mesh, Part, PartCall, PartLike, name_of, take_mesh


@documented("read")
def read(
    part: PartLike, *, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Part:
    """Reads STEP, IGES, BREP, STL, PLY, OBJ, 3MF, a .mold model or a folder of tiles.

    Any job can do that itself. A `Part` saves the time of reading or repairing for each.
    """
    call = PartCall("read", locals())
    handle = call.run().job.take_part()
    assert handle is not None
    return Part(handle, call.name, call.sources)


@documented("read_mesh")
def read_mesh(
    path: File, *, units: str | None = None,
) -> Mesh:
    """The triangles of an STL, PLY, OBJ or 3MF file, not repaired."""
    mesh = take_mesh(Call("read_mesh", locals()).run())
    assert mesh is not None
    mesh._name = name_of(path)
    return mesh


@documented("read_points")
def read_points(
    path: File, *, units: str | None = None,
) -> NDArray[np.float64]:
    """The N x 3 measured points of an XYZ, CSV, PTS or PLY file, or the vertices of a mesh."""
    return Call("read_points", locals()).run().job.take_points().reshape(-1, 3)


@documented("info")
def info(
    part: PartLike, *, pull: Vector | None = None, output: File | None = None,
    set: Settings | None = None, units: str | None = None, threads: int | None = None,
    progress: Progress | None = None,
) -> Info:
    """Measures a part, and lists its faces."""
    return Info(PartCall("info", locals()).run())


@documented("convert")
def convert(
    part: PartLike, *, tolerance: float | None = None, pitch: float | None = None,
    up: Vector | None = None, output: File | None = None, set: Settings | None = None,
    units: str | None = None, threads: int | None = None, progress: Progress | None = None,
) -> Converted:
    """The part as a mesh."""
    call = PartCall("convert", locals())
    call.job.want_mesh()
    return Converted(call.run(), first_id=1)


@documented("build")
def build(
    model: File | None = None, *, text: str | None = None, set: Settings | None = None,
    into: File | None = None, output: File | None = None, tolerance: float | None = None,
    seed: int | None = None, threads: int | None = None, progress: Progress | None = None,
) -> Built:
    """Runs a .mold model: the file `model`, or `text`.

    With both, `model` names the text and says where its imports start. A `verify` that fails
    raises CheckError.
    """
    call = Call("build", locals())
    del call.keywords["text"]
    if text is not None:
        call.job.give_text(text.encode(errors="surrogateescape"))
        call.keywords["model"] = model = model or "model.mold"
    if model is None:
        raise TypeError("build() needs the path of a model, or text=")
    if text is None and not os.path.exists(model) and "export " in os.fspath(model):
        raise InputError("'model' is the path of a file; give a model's own text as text=")
    built = Built(call.run(), name_of(model))
    if built.report.get("ok") is False:
        step = built.steps[-1]
        error = CheckError(f"{step['place']}: nothing was written, since a check failed: "
                           + " ".join(step["summary"]))
        error.report = built.report
        raise error
    return built


@documented("fit")
def fit(
    points: File | ArrayLike, *, control: int | str | Sequence[int] | None = None,
    tolerance: float | None = None, knots: str | None = None, degree: int | None = None,
    smooth: float | None = None, outliers: float | None = None, holes: float | None = None,
    trim: bool = True, deviation: File | None = None, output: File | None = None,
    units: str | None = None, threads: int | None = None, progress: Progress | None = None,
) -> Fitted:
    """Fits a B-spline surface to a file of points, N x 3 points, or a grid of them."""
    call = Call("fit", locals())
    if not is_file(points):
        call.job.give_points(_arrays.scan(call.keywords.pop("points")))
    return Fitted(call.run())
