"""Grain, cavities and electrodes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._options import documented
from ._results import Cavity, Grained
from ._running import Call, File, Progress, is_file
from ._types import Ids, Numbers, Settings, Vector
from ._values import PartCall, PartLike


@documented("read_texture")
def read_texture(
    path: File, *, seed: int | None = None,
) -> NDArray[np.float32]:
    """The heights of an image file or of a built-in texture, from 0 to 1, top row first."""
    rows, values = Call("read_texture", locals()).run().job.take_texture()
    return values.reshape(rows, -1)


@documented("grain")
def grain(
    part: PartLike, texture: File | ArrayLike | None = None, *, tile: float | str | None = None,
    depth: float | None = None, roughness: float | None = None, pitch: float | None = None,
    tolerance: float | None = None, channel: str | None = None, invert: bool = False,
    mid_level: float | None = None, displace: Vector | None = None, mapping: str | None = None,
    origin: Vector | None = None, direction: Vector | None = None, plane: Vector | None = None,
    uv_repeats: float | None = None, faces: Ids | None = None, border: float | None = None,
    keep_facets: bool = False, pull: Vector | None = None, fade: str | None = None,
    clearance: float | None = None, fade_floor: float | None = None,
    fade_angle: float | None = None, fade_steps: int | None = None,
    fade_table: str | Sequence[Numbers] | None = None, rule_angle: float | None = None,
    seed: int | None = None, output: File | None = None, tiles: float | None = None,
    dry_run: bool = False, show: str | None = None, picture: File | None = None,
    picture_from: Vector | None = None, picture_up: Vector | None = None,
    picture_width: float | None = None, picture_center: Vector | None = None,
    picture_size: int | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Grained:
    """Raises a texture as relief on a part.

    The texture is an image file, the name of a built-in (by default "leather"), or a 2D array with
    its top row first: from 0 to 1, or the whole range of uint8 or uint16.
    """
    call = PartCall("grain", locals())
    if texture is not None and not is_file(texture):
        heights = _arrays.heights(call.keywords.pop("texture"))
        call.job.give_texture(heights.shape[0], heights.shape[1], heights)
    call.job.want_mesh()
    return Grained(call.run())


@documented("cavity")
def cavity(
    part: PartLike, *, pull: Vector | None = None, shrinkage: float | None = None,
    margin: float | None = None, undercut: float | None = None, parting: float | None = None,
    tolerance: float | None = None, electrode: bool = False, output: File | None = None,
    set: Settings | None = None, units: str | None = None, threads: int | None = None,
    progress: Progress | None = None,
) -> Cavity:
    """The mold half that forms a part's visible side, or its electrode."""
    call = PartCall("cavity", locals())
    call.job.want_mesh()
    return Cavity(call.run())
