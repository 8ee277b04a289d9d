"""Features, and levels of detail."""

from ._options import documented
from ._results import Extracted, Features, Simplified
from ._running import Call, File, Progress
from ._types import Ids, Settings
from ._values import PartCall, PartLike, Prepared, give


@documented("features")
def features(
    part: PartLike, *, flatness: float | None = None, base_area: float | None = None,
    max_size: float | None = None, tolerance: float | None = None, keep_mesh: bool = False,
    output: File | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Features:
    """Lists the holes and bosses of a part.

    With `keep_mesh`, the result's `mesh` is the part with caps in place of them all.
    """
    call = PartCall("features", locals())
    if call.keywords.pop("keep_mesh"):
        call.job.want_mesh()
    return Features(call.run())


@documented("simplify")
def simplify(
    part: PartLike, *, purpose: str | None = None, stretch: float | None = None,
    pitch: float | None = None, outline_error: float | None = None,
    outline_size: float | None = None, flatness: float | None = None,
    base_area: float | None = None, max_size: float | None = None, tolerance: float | None = None,
    output: File | None = None, set: Settings | None = None, units: str | None = None,
    threads: int | None = None, progress: Progress | None = None,
) -> Simplified:
    """Prepares a part once, for meshes with any features at any resolution."""
    call = PartCall("simplify", locals()).run()
    if output is None:
        del call.report["output"], call.report["bytes"]
    return Simplified(call)


def read_prepared(path: File) -> Prepared:
    """Reads a .mlod file, for any number of calls of `extract`."""
    call = Call("read_prepared", locals()).run()
    return Prepared(call.job.take_model(), call.sources)


@documented("extract")
def extract(
    model: File | Prepared | Simplified, *, triangles: int | None = None,
    error: float | None = None, keep: Ids | None = None, min_width: float | None = None,
    min_depth: float | None = None, output: File | None = None, threads: int | None = None,
    progress: Progress | None = None,
) -> Extracted:
    """A mesh with chosen features and resolution, from what `simplify` has prepared."""
    call = Call("extract", locals())
    give(call, "model", Prepared, "prepared")
    call.job.want_mesh()
    return Extracted(call.run(), first_id=0)
