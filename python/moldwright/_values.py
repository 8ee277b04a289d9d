"""What passes from job to job. Each value knows the files that it came from."""

import os
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Doubles
from ._errors import InputError
from ._running import Call, File, is_file


class _Value:
    _sources: frozenset[str] = frozenset()

    def _writing(self, maker: str, path: File) -> Call:
        call = Call("write_" + maker, {"output": os.fspath(path)})
        call.sources = self._sources
        return call


class Mesh(_Value):
    """Triangles in mm, counterclockwise as seen from outside.

    A job repairs its own copy, as it would the mesh of a file.
    """

    vertices: Doubles
    """N x 3."""
    triangles: NDArray[np.uint32]
    """M x 3 indices of vertices, from 0."""
    face_ids: NDArray[np.uint32] | None = None
    """From `convert`, the id of each triangle's face; from `extract`, of its feature, or 0."""
    _name = "mesh"

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike) -> None:
        self.vertices = _arrays.points("vertices", vertices)
        self.triangles = _arrays.triangles(triangles, len(self.vertices))

    def __repr__(self) -> str:
        return f"<Mesh of {len(self.vertices)} vertices and {len(self.triangles)} triangles>"

    def write(self, path: File) -> None:
        """As STL, PLY, OBJ, 3MF or MSH, by the extension."""
        call = self._writing("convert", path)
        self._give(call)
        call.run()

    def _give(self, call: Call) -> None:
        # The arrays may have been changed since they were checked.
        checked = Mesh(self.vertices, self.triangles)
        call.job.give_mesh(checked.vertices, checked.triangles)


class Part(_Value):
    """A CAD shape or a repaired mesh, from `read`, `build` or `fit`. It never changes."""

    is_cad: bool
    face_count: int
    repairs: list[str]

    def __init__(self, handle: _core.Part, name: str, sources: frozenset[str]) -> None:
        self._handle, self._name, self._sources = handle, name, sources
        self.is_cad = handle.is_cad()
        self.face_count = handle.face_count()
        self.repairs = handle.repairs()

    def __repr__(self) -> str:
        return f"<Part {self._name}: {'CAD' if self.is_cad else 'mesh'}, {self.face_count} faces>"

    def write(self, path: File) -> None:
        """As STEP, IGES or BREP if it is CAD, or as the mesh that `convert` gives by default."""
        call = self._writing("build", path)
        self._give(call)
        call.run()

    def _give(self, call: Call) -> None:
        call.job.give_part(self._handle)


class Program(_Value):
    """Three-axis G-code."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return f"<Program of {len(self.text.splitlines())} lines>"

    def write(self, path: File) -> None:
        """As .nc, .ngc, .gcode, .tap or .cnc."""
        call = self._writing("mill", path)
        self._give(call)
        call.run()

    def _give(self, call: Call) -> None:
        call.job.give_text(self.text.encode(errors="surrogateescape"))


class Prepared(_Value):
    """A part that `simplify` has prepared for `extract`. It never changes."""

    def __init__(self, handle: _core.Model, sources: frozenset[str]) -> None:
        self._handle, self._sources = handle, sources

    def __repr__(self) -> str:
        return f"<Prepared from {self._handle.input_triangles()} triangles>"

    def write(self, path: File) -> None:
        """As a .mlod file."""
        call = self._writing("simplify", path)
        self._give(call)
        call.run()

    def _give(self, call: Call) -> None:
        call.job.give_model(self._handle)


@dataclass(frozen=True, eq=False)
class Toolpath:
    """The places of the tool's tip. Each other array describes the move that ends there."""

    points: Doubles
    """N x 3, mm."""
    rapid: NDArray[np.bool_]
    feed: Doubles
    """In mm/min; 0 on a rapid."""
    line: NDArray[np.int64]
    """Of the program, from 1."""
    tool_number: NDArray[np.int64]


class Surface:
    """A B-spline surface, which is not rational. Its parameters are about in mm, from 0."""

    degree: int
    control_points: Doubles
    """Along u, along v, and then x, y and z."""
    u_knots: Doubles
    """With each end knot repeated `degree + 1` times."""
    v_knots: Doubles

    def __init__(self, handle: _core.Fit, degree: int) -> None:
        self._handle, self.degree = handle, degree
        net, self.u_knots, self.v_knots, _, _ = handle.arrays()
        self.control_points = net.reshape(len(self.u_knots) - degree - 1, -1, 3)
        for array in (self.control_points, self.u_knots, self.v_knots):
            array.flags.writeable = False

    def points(self, u: ArrayLike, v: ArrayLike) -> Doubles:
        """In the shape to which `u` and `v` broadcast, with a last axis for x, y and z.

        Beyond the end knots, the last polynomial runs on.
        """
        return self._evaluate(u, v, 0)

    def normals(self, u: ArrayLike, v: ArrayLike) -> Doubles:
        """Of unit length, and shaped like `points`."""
        return self._evaluate(u, v, 1)

    def _evaluate(self, u: ArrayLike, v: ArrayLike, which: int) -> Doubles:
        uv = _arrays.pairs("uv", u, v)
        flat = uv.reshape(-1, 2)
        # In batches, between which other threads and signals get their turn.
        batches = np.array_split(flat, 1 + len(flat) // 10_000)
        found = np.concatenate([self._handle.evaluate(batch)[which] for batch in batches])
        return found.reshape(*uv.shape[:-1], 3)


class _HasMesh(Protocol):
    @property
    def mesh(self) -> Mesh: ...


class _HasPart(Protocol):
    @property
    def part(self) -> Part: ...


PartLike = File | Part | Mesh | tuple[ArrayLike, ArrayLike] | _HasMesh | _HasPart


def give(call: Call, keyword: str, kind: type[Program | Prepared], field: str) -> None:
    """Leaves a path among the keywords, and hands over a value or the `field` of a result."""
    value = call.keywords[keyword]
    if kind is Program and isinstance(value, str) and "\n" in value:
        raise InputError("a text is taken as the path of a file; give G-code as Program(text)")
    if is_file(value):
        return
    value = getattr(value, field, value)
    if not isinstance(value, kind):
        raise TypeError(f"expected a path or a {kind.__name__}, not {type(value).__name__}")
    del call.keywords[keyword]
    value._give(call)
    call.sources |= value._sources


def name_of(path: File) -> str:
    return os.path.basename(os.path.normpath(path))


class PartCall(Call):
    """A call whose keyword `part` is anything that `PartLike` allows."""

    def __init__(self, command: str, keywords: dict[str, Any]) -> None:
        super().__init__(command, keywords)
        value = keywords["part"]
        if is_file(value):
            self.name = name_of(value)
            return
        if isinstance(value, (tuple, list)) and len(value) == 2:
            value = Mesh(*value)
        value = getattr(value, "part", None) or getattr(value, "mesh", value)
        if not isinstance(value, (Part, Mesh)):
            raise TypeError("a part is a path, a Part, a Mesh, a pair of vertices and triangles, "
                            f"or a result with a part or a mesh; not {type(value).__name__}")
        del self.keywords["part"]
        value._give(self)
        self.name, self.sources = value._name, value._sources
        self.job.give_name(os.fsencode(self.name))


def take_mesh(call: Call, first_id: int | None = None) -> Mesh | None:
    """With a `first_id`, the library's number 0 of a face becomes that id."""
    arrays = call.job.take_mesh()
    if arrays is None:
        return None
    mesh = Mesh.__new__(Mesh)
    mesh.vertices, mesh.triangles = arrays[0].reshape(-1, 3), arrays[1].reshape(-1, 3)
    mesh._sources = call.sources
    if first_id is not None:
        mesh.face_ids = arrays[2] + np.uint32(first_id)
    return mesh
