"""What the jobs give back."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arrays import Doubles
from ._errors import InputError
from ._running import Call, File
from ._values import Mesh, Part, Prepared, Program, Surface, _Value, take_mesh

Fields = dict[str, Any]
Value = TypeVar("Value")


def _present(value: Value | None, reason: str) -> Value:
    if value is None:
        raise InputError(reason)
    return value


class Result:
    """Each field that the command prints with --json is an attribute, and a key of `report`."""

    report: Fields
    notes: list[str]
    """What else a user should know, a sentence each."""
    repairs: list[str]
    """Those that were made to the input."""

    def __init__(self, call: Call) -> None:
        self.notes, self.repairs = [], []
        self.report = call.report
        vars(self).update(call.report)
        if "for" in call.report:
            vars(self)["purpose"] = call.report["for"]

    def __repr__(self) -> str:
        shown = (f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
                 for name, value in self.report.items()
                 if isinstance(value, (int, float)) or (name == "notes" and value))
        return f"{type(self).__name__}({', '.join(shown)})"


class _MeshResult(Result):
    _no_mesh = "the mesh went only to its file, or this was a dry run; read the file"

    def __init__(self, call: Call, first_id: int | None = None) -> None:
        super().__init__(call)
        self._mesh = take_mesh(call, first_id)

    @property
    def mesh(self) -> Mesh:
        return _present(self._mesh, self._no_mesh)

    def write(self, path: File) -> None:
        """Writes the mesh."""
        self.mesh.write(path)


class Info(Result):
    """With a pull, it also has `pull`, `draft_bands` and the figures of the undercut."""

    type: str
    size: list[float]
    bounds: Fields
    area: float
    volume: float | None
    solids: int
    closed: bool
    face_count: int
    faces: list[Fields]
    open_edges: int
    non_manifold_edges: int
    pull: list[float]
    draft_bands: list[Fields]
    undercut_area: float
    undercut_resolution: float


class Converted(_MeshResult):
    triangles: int
    vertices: int
    bounds: Fields
    closed: bool
    open_edges: int
    non_manifold_edges: int
    seconds: float


class Built(Result):
    """The figures of the shape are there only if the model exports one."""

    parameters: Fields
    printed: list[str]
    steps: list[Fields]
    written: list[Fields]
    not_written: list[str]
    faces: int
    solids: int
    valid: bool
    tolerance: float
    size: list[float]
    bounds: Fields
    area: float
    volume: float | None
    seconds: float

    def __init__(self, call: Call, name: str) -> None:
        self.steps = []
        super().__init__(call)
        handle = call.job.take_part()
        self._part = None if handle is None else Part(handle, name, call.sources)

    @property
    def part(self) -> Part:
        return _present(self._part, "the model exports nothing; add a line such as: export body")

    def write(self, path: File) -> None:
        """Writes the part."""
        self.part.write(path)


class Grained(_MeshResult):
    """A dry run has only `forecast`, `fits` and `obstacle`."""

    triangles: int
    vertices: int
    pitch: float
    closed: bool
    open_edges: int
    non_manifold_edges: int
    deviation: float
    rounding: float
    mapping: str
    charts: int
    stretch: Fields
    closures: list[Fields]
    depth: float
    roughness: float | None
    undercut: Fields | None
    limited: list[Fields]
    forecast: Fields
    fits: bool
    obstacle: str | None
    seconds: float


class Cavity(_MeshResult):
    triangles: int
    bounds: Fields
    depth: float
    closed: bool
    open_edges: int
    non_manifold_edges: int
    scale: float
    parting: float
    shut_offs: int
    undercut: float
    placement: Fields
    seconds: float


class Milled(Result):
    """With several tools, `operations` has the figures of each, and only the totals are here.

    `notes` has those of every operation.
    """

    programs: list[Program]
    """One, unless it is split. An operation that has nothing left to cut has none."""
    lines: int
    arcs: int
    feed_length: float
    rapid_length: float
    minutes: float
    operations: list[Fields]
    strategy: str
    tolerance: float
    stepover: float | None
    stepdown: float | None
    passes: int
    bounds: Fields
    reached_area: float
    unreachable_area: float
    unreachable: Fields
    hidden_area: float
    missed_area: float
    reach_needed: float
    flute_length_needed: float | None
    leftover: Fields | None
    seconds: float

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.notes = self.notes + [f"Operation {number}: {note}" for number, operation
                                   in enumerate(self.report.get("operations", []), 1)
                                   for note in operation.get("notes", [])]

    @property
    def program(self) -> Program:
        if len(self.programs) != 1:
            raise InputError(f"the job was split in {len(self.programs)}; take one of 'programs'")
        return self.programs[0]

    def write(self, path: File) -> None:
        """Writes the program."""
        self.program.write(path)


class Verdict(_MeshResult):
    """It is true if the program passed. With several tools, `tools` has the findings of each."""

    _no_mesh = "the cut stock was not kept; give keep_mesh=True"
    ok: bool
    moves: int
    tolerance: float
    mesh_error: float
    gouge: float
    gouge_line: int | None
    cutter: Fields
    shank: Fields | None
    holder: Fields | None
    stock_hits: Fields | None
    tools: list[Fields]
    leftover_max: float
    leftover_p99: float
    leftover_median: float
    leftover_place: list[float] | None
    leftover_area: float
    volume_cut: float
    volume_left: float
    stock: Fields
    resolution: float
    seconds: float

    def __bool__(self) -> bool:
        return self.ok


class Fitted(Result):
    surface: Surface
    part: Part
    """The surface, trimmed to the outline of the points."""
    distances: Doubles
    """For each point, mm; above 0 on the side that the surface faces."""
    rejected: NDArray[np.int64]
    """The indices of the outliers."""
    points: int
    missed: int
    outliers: int
    holes: int
    control: list[int]
    knots: str
    u_knots: list[float]
    v_knots: list[float]
    degree: int
    layout: str
    rms: float
    std: float
    max: float
    farthest: list[float]
    seconds: float

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        handle = call.job.take_fit()
        self.surface = Surface(handle, self.degree)
        self.part = Part(_present(call.job.take_part(), "no face"), "surface", call.sources)
        *_, self.distances, rejected = handle.arrays()
        self.rejected = rejected.astype(np.int64)

    def write(self, path: File) -> None:
        """Writes the part."""
        self.part.write(path)


class Features(_MeshResult):
    _no_mesh = "the capped mesh was not kept; give keep_mesh=True"
    features: list[Fields]
    triangles: int
    noise: float
    flatness: float
    base_area: float
    max_size: float
    handles: int
    unexplained_handles: list[list[float]]


class Simplified(Result):
    prepared: Prepared
    features: list[Fields]
    triangles: int
    fewest_with_none: int
    fewest_with_all: int
    most_with_all: int
    least_stretch: float
    purpose: str
    handles: int
    unexplained_handles: list[list[float]]
    seconds: float

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.prepared = Prepared(call.job.take_model(), call.sources)

    def write(self, path: File) -> None:
        """Writes a .mlod file."""
        self.prepared.write(path)


class Extracted(_MeshResult):
    features: list[Fields]
    triangles: int
    is_fewest: bool
    kept: list[int]
    error: float
    least_stretch: float
    mean_stretch: float
    closed: bool
    open_edges: int
    non_manifold_edges: int
    purpose: str
    extract_seconds: float
    seconds: float


class Drawing(Result, _Value):
    """A notebook shows it."""

    size: list[float]
    bounds: Fields
    views: list[Fields]
    sections: list[float]
    contours: list[float]
    plots: list[Fields]
    lines: int
    scale: float
    sheet: Fields
    triangles: int
    tolerance: float
    relief_area: float
    seconds: float

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self._sheet, self._sources = call.job.take_sheet(), call.sources

    @property
    def svg(self) -> str:
        return self._sheet.svg()

    def _repr_svg_(self) -> str:
        return self.svg

    def write(self, path: File) -> None:
        """As SVG, DXF or PNG. For a PNG of another size, give `draw` a `size` and an `output`."""
        call = self._writing("draw", path)
        call.job.give_sheet(self._sheet)
        call.run()
