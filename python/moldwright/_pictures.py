"""Line drawings and shaded pictures."""

import numpy as np
from numpy.typing import NDArray

from ._options import documented
from ._results import Drawing, Milled
from ._running import File, Progress
from ._types import Planes, Settings, Vector
from ._values import PartCall, PartLike, Program, give


@documented("draw")
def draw(
    part: PartLike, *, view: str | None = None, sections: Planes | None = None,
    in_place: bool = False, from_: Vector | None = None, up: Vector | None = None,
    lines: int | None = None, program: File | Program | Milled | None = None, combs: bool = False,
    comb_scale: float | None = None, plots: bool = False, contours: Planes | None = None,
    zebra: bool = False, stripes: int | None = None, stripe_axis: Vector | None = None,
    hidden: str | None = None, tangents: bool | str | None = None, relief: bool = False,
    projection: str | None = None, scale: float | str | None = None, tolerance: float | None = None,
    title: str | None = None, size: int | None = None, output: File | None = None,
    set: Settings | None = None, units: str | None = None, threads: int | None = None,
    progress: Progress | None = None,
) -> Drawing:
    """Draws a part's views, sections or curvature."""
    call = PartCall("draw", locals())
    if program is not None:
        give(call, "program", Program, "program")
    call.run()
    if output is None:
        del call.report["output"]
    return Drawing(call)


def picture(
    part: PartLike, *, from_: Vector | None = None, up: Vector | None = None,
    width: float | None = None, center: Vector | None = None, size: int | None = None,
    output: File | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> NDArray[np.uint8]:
    """A shaded picture, as rows x columns x (red, green, blue). `output` names a PNG for it.

    `from_` is the direction from the part to the eye, and `size` the longer side in pixels.
    `width`, in mm, makes a close-up around `center`.
    """
    call = PartCall("convert", locals())
    for keyword in ("from_", "up", "width", "center", "size"):
        call.keywords["picture_" + keyword.rstrip("_")] = call.keywords.pop(keyword)
    call.keywords["picture"] = call.keywords.pop("output")
    call.job.want_picture()
    rows, values = call.run().job.take_picture()
    return values.reshape(rows, -1, 3)
