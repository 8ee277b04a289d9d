"""Each job against a closed form."""

from math import pi

import numpy as np
import pytest
from pytest import approx

import moldwright as mw


def volume(mesh):
    return np.linalg.det(mesh.vertices[mesh.triangles]).sum() / 6


def test_info_measures_arrays(box):
    found = mw.info(box, pull="+z")
    assert (found.volume, found.area, found.size) == (approx(1000), approx(700), [20, 10, 5])
    assert found.closed and found.undercut_area == 0 and len(found.faces) == 6
    assert mw.info(box, units="in").volume == approx(1000 * 25.4**3)


def test_a_soup_is_repaired_and_the_repair_is_told(box):
    soup = box[0][box[1]].reshape(-1, 3), np.arange(36).reshape(-1, 3)
    soup[1][0] = [2, 1, 0]
    assert mw.info(soup).closed and "Flipped 1 triangle" in mw.read(soup).repairs[0]


def test_convert_gives_vertices_on_the_faces_with_their_ids(ball, box):
    mesh = mw.convert(ball, pitch=1).mesh
    assert np.linalg.norm(mesh.vertices, axis=1) == approx(5)
    mesh = mw.convert(box).mesh
    for face in mw.info(box).faces:
        own = mesh.triangles[mesh.face_ids == face["id"]]
        assert mesh.vertices[own].mean(axis=(0, 1)) == approx(face["center"])


def test_build_takes_each_kind_of_parameter_and_imports_beside_the_model(folder, ball):
    text = ('param at = [0, 0, 0]\nparam size = 1\nparam twice = false\nparam name = "a"\n'
            "export box(at, at + size * [1, 1, 1])")
    given = dict(at=np.array([1, 2, 3.5]), size=np.float32(2), twice=True, name=" b, 1")
    built = mw.build(text=text, set=given)
    assert built.volume == approx(8) and built.bounds["low"] == approx([1, 2, 3.5])
    assert built.parameters == {**given, "at": [1, 2, 3.5]}
    (folder / "parts").mkdir()
    ball.write("parts/ball.step")
    built = mw.build("parts/any.mold", text='export import("ball.step")')
    assert built.volume == approx(500 * pi / 3)


def test_white_rises_by_the_depth(ball):
    for white in (np.ones((3, 2)), np.full((2, 2), 255, np.uint8), np.full((2, 2), 65535, ">u2")):
        coat = mw.grain(ball, white, depth=0.5, pitch=0.5)
        assert np.linalg.norm(coat.mesh.vertices, axis=1) == approx(5.5, abs=0.01)
        assert coat.closed and coat.triangles == len(coat.mesh.triangles)


def test_an_array_lies_as_its_image_would(box, folder):
    rows, columns = np.mgrid[0:1:20j, 0:1:40j]
    top = next(face["id"] for face in mw.info(box).faces if face["center"][2] == approx(5))
    coat = mw.grain(box, (rows + 3 * columns) / 4, tile=40, depth=0.4, pitch=0.5, faces=[top],
                    border=0.5, mapping="project", origin=(10, 5, 5), direction="+x")
    x, y, z = coat.mesh.vertices.T
    inner = (abs(x - 10) < 8) & (abs(y - 5) < 3) & (z > 4)
    slopes = np.linalg.lstsq(np.c_[x, y, x * 0 + 1][inner], z[inner], rcond=None)[0]
    assert slopes[:2] == approx([0.3 / 39, -0.1 / 19], rel=0.02)


def test_a_cavity_and_an_electrode_hold_half_a_ball(ball):
    half = 2 / 3 * pi * (5 / 0.98)**3
    block = mw.cavity(ball, shrinkage=2, margin=3)
    size = np.ptp(block.mesh.vertices, axis=0)
    assert size.prod() - volume(block.mesh) == approx(half, rel=0.003)
    electrode = mw.cavity(ball, shrinkage=2, margin=3, electrode=True)
    assert volume(electrode.mesh) - size[0] * size[1] * 3 == approx(half, rel=0.003)


def test_a_dropped_ball_rests_on_a_ball(ball):
    x, y = np.linspace(-4, 4, 90), np.linspace(-3, 3, 60)[:, None]
    z = mw.drop_cutter(ball, "ball:4", x, y, leave=0.5, tolerance=0.001)
    assert z == approx(np.sqrt(7.5**2 - x**2 - y**2) - 2, abs=0.002)
    assert mw.drop_cutter(ball, "flat:2", 6.1, 0) == -np.inf
    assert mw.drop_cutter(ball, "flat:2", [], []).shape == (0,)


def test_a_toolpath_touches_the_ball_and_never_enters_it(ball):
    milled = mw.mill(ball, "ball:4", strategy="raster", stepover=1, bottom=0, feed=800)
    path = mw.toolpath(milled)
    gaps = np.linalg.norm(path.points + [0, 0, 2], axis=1) - 7
    assert gaps.min() == approx(0, abs=0.005) and path.feed.max() == 800
    assert path.points[:, 2].max() == approx(milled.bounds["high"][2])
    steps = np.linalg.norm(np.diff(path.points, axis=0), axis=1)
    assert steps[~path.rapid[1:]].sum() == approx(milled.feed_length, rel=1e-3)
    assert mw.verify(ball, milled, "ball:4", resolution=0.5)


def test_verify_finds_the_gouge_and_the_volume(box):
    slot = mw.Program("G21 G90 G0 X-5 Y5 Z9\nG0 Z4.5\nG1 X25 F100\nG0 Z9\nM2\n")
    verdict = mw.verify(box, slot, "flat:4", resolution=0.2, keep_mesh=True)
    assert not verdict and (verdict.gouge, verdict.gouge_line) == (approx(0.5, abs=1e-3), 3)
    assert volume(verdict.mesh) == approx(1000 - 20 * 4 * 0.5, rel=0.005)
    assert mw.toolpath(slot).line.tolist() == [1, 2, 3, 4]


def test_a_fit_is_exact_on_a_cubic_and_rejects_the_outlier():
    def height(x, y):
        return 0.002 * x**2 - 0.0001 * y**3

    x, y = np.mgrid[-20:20:30j, -10:10:20j]
    grid = np.stack([x, y, height(x, y)], axis=-1)
    grid[15, 10, 2] += 3
    fitted = mw.fit(grid, control=(6, 5), outliers=4)
    assert fitted.rejected.tolist() == [310] and abs(fitted.distances[310]) == approx(3, abs=0.01)
    surface = fitted.surface
    assert surface.control_points.shape == (6, 5, 3) and len(surface.u_knots) == 10
    u, v = surface.u_knots[[0, -1]], surface.v_knots[[0, -1]]
    assert surface.points(u[:, None], v) == approx(surface.control_points[::5, ::4])
    x, y, z = surface.points(np.linspace(*u, 9)[1:-1], v.mean()).T
    assert z == approx(height(x, y), abs=0.005)
    normal = surface.normals(u.mean(), v.mean())
    assert abs(normal[2]) == approx(1, abs=1e-3)
    fitted.write("surface.step")
    assert mw.info("surface.step").area == approx(800, rel=0.01)


def test_a_hole_is_found_kept_and_removed(plate):
    found = mw.features(plate, keep_mesh=True)
    (hole,) = found.features
    assert (hole["kind"], hole["width"]) == ("through_hole", approx(4, abs=0.05))
    assert volume(found.mesh) == approx(3000)
    mw.simplify(plate).write("plate.mlod")
    prepared = mw.read_prepared("plate.mlod")
    assert volume(mw.extract(prepared, keep=[]).mesh) == approx(3000)
    kept = mw.extract(prepared, keep=[hole["id"]])
    assert volume(kept.mesh) == approx(3000 - 20 * pi, abs=0.5)
    assert set(kept.mesh.face_ids) == {0, hole["id"]}


def test_a_picture_of_a_ball_is_a_disc(ball):
    image = mw.picture(ball, from_="+x", width=20, size=200)
    assert image.shape == (150, 200, 3) and image.dtype == np.uint8
    covered = abs(image.astype(int) - image[:, :1]).max(axis=2) > 0
    assert covered.sum() == approx(pi * 50**2, rel=0.05)


def test_an_undercut_is_refused_with_its_place(plate):
    with pytest.raises(mw.GeometryError, match=r"undercut .* at \[\d+\.\d+, "):
        mw.cavity(plate, pull="+x")


def test_the_notes_of_several_tools_are_the_results_own(box):
    milled = mw.mill(box, "ball:4", scallop=0.1, stock=0, then=[dict(tool="ball:6", scallop=0.3)])
    assert milled.operations[1]["left_out"]
    assert any(note.startswith("Operation 2: ") for note in milled.notes)
