"""Wrong arrays, options and outputs."""

import gc
import os
from pathlib import Path

import numpy as np
import pytest

import moldwright as mw


def changed(array, index, value, dtype=float):
    array = array.astype(dtype)
    array[index] = value
    return array


def test_any_layout_and_type_gives_the_same_mesh(box):
    vertices, triangles = box
    expected = mw.convert(box).mesh
    wide = np.repeat(vertices, 2, axis=1)
    for given in [(vertices.tolist(), triangles.tolist()), (wide[:, ::2], triangles.astype(float)),
                  (np.asfortranarray(vertices), np.asfortranarray(triangles, dtype=np.uint32)),
                  (vertices.astype(">f4"), triangles.astype(np.int8)),
                  (vertices[::-1].astype(np.int16), 7 - triangles)]:
        mesh = mw.convert(given).mesh
        assert (mesh.vertices[mesh.triangles] == expected.vertices[expected.triangles]).all()


def test_wrong_meshes_are_refused_with_the_place(box):
    v, t = box
    for given, words in [((v[:, :2], t), r"vertices has the shape \(8, 2\)"),
                         ((v, t.ravel()), r"triangles has the shape \(36,\)"),
                         ((v, t[:0]), r"\(0, 3\)"),
                         ((changed(v, (2, 1), np.nan), t), r"vertices\[2, 1\] is nan"),
                         ((v * 1e200, t), "over the limit"),
                         ((v, changed(t, (3, 0), 8, int)), r"triangles\[3, 0\] is 8.*0 to 7"),
                         ((v, changed(t, (3, 0), -1, int)), "is -1"),
                         ((v, changed(t, (3, 0), 2**32, int)), "is 4294967296"),
                         ((v, changed(t, (3, 0), 0.5)), "is 0.5"),
                         ((v + 1j, t), "real numbers"),
                         ((np.ma.masked_equal(v, 20), t), "masked"),
                         (([[0, 0, 0], [1, 1]], t), "differ in length"),
                         ((v * 0, t), "area")]:
        with pytest.raises(mw.InputError, match=words):
            mw.info(given)
    mesh = mw.Mesh(v, t)
    mesh.triangles[0, 0] = 99
    with pytest.raises(ValueError, match="is 99"):
        mesh.write("a.stl")


def test_wrong_textures_and_points_are_refused(box):
    for texture, words in [(np.ones((2, 2, 3)), "rows, columns"), (np.ones((0, 2)), "shape"),
                           ([[0, 255]], "uint8"), ([[0, np.nan]], r"texture\[0, 1\] is nan")]:
        with pytest.raises(mw.InputError, match=words):
            mw.grain(box, texture)
    for keywords in (dict(tile="image"), dict(channel="red")):
        with pytest.raises(mw.InputError, match="image file"):
            mw.grain(box, [[0, 1]], **keywords)
    for points in ([], np.zeros((50, 2)), np.zeros((50, 3)), np.full((50, 3), np.inf)):
        with pytest.raises(mw.InputError):
            mw.fit(points)
    with pytest.raises(mw.InputError, match="broadcast"):
        mw.drop_cutter(box, "ball:2", [1, 2], [1, 2, 3])


def test_arrays_outlive_their_result(box):
    vertices = mw.convert(box).mesh.vertices[2:]
    copy = vertices.copy()
    gc.collect()
    mw.convert((box[0] + 1, box[1]))
    assert (vertices == copy).all()


def test_the_library_checks_options_and_its_messages_name_keywords(box):
    for keywords, words in [(dict(fade="linear"), "'fade' needs 'pull'.* pull='\\+z'"),
                            (dict(pull="+z", fade_angle=9), "'fade_angle' has no effect"),
                            (dict(depth=float("nan")), "'depth' is 'nan'"),
                            (dict(depth=True), "'depth' is 'True'"),
                            (dict(pull=(0, 0)), "'pull' is '0,0'"),
                            (dict(faces=[]), "faces"), (dict(set={"a": 1}), "no parameters"),
                            (dict(tiles=9), "'output'"), (dict(threads=0), "'threads' is 0"),
                            (dict(pitch=1e-6, tile=1e3), "over the limit"),
                            (dict(output="a\0.stl"), "null")]:
        with pytest.raises(mw.InputError, match=words):
            mw.grain(box, [[0, 1]], **keywords)


def test_wrong_types_are_type_errors(box):
    for job in [lambda: mw.info(3), lambda: mw.cavity(box, electrode="no"), mw.build,
                lambda: mw.info(box, pull={2, 1, 0}), lambda: mw.info(box, progress=1),
                lambda: mw.verify(box, 3, "ball:1"), lambda: mw.extract(box),
                lambda: mw.mill(box, "ball:1", then=dict(tool="ball:2")),
                lambda: mw.mill(box, "ball:1", then=[dict(tool="ball:2", scalop=1)])]:
        with pytest.raises(TypeError):
            job()


def test_no_output_replaces_an_input_however_far_back(box, folder):
    mw.Mesh(*box).write("box.stl")
    before = Path("box.stl").read_bytes()
    os.symlink("box.stl", "link.stl")
    os.symlink("box.stl", "link.nc")
    part = mw.read("box.stl")
    (folder / "below").mkdir()
    os.chdir("below")
    milled = mw.mill(part, "flat:8")
    for job in [lambda: mw.convert("../box.stl", output="../box.stl"),
                lambda: mw.grain(part, output="../link.stl"),
                lambda: mw.cavity(mw.convert(part)).write("../box.stl"),
                lambda: mw.extract(mw.simplify(part)).write("../box.stl"),
                lambda: mw.read_mesh("../box.stl").write("../box.stl"),
                lambda: milled.write("../link.nc")]:
        with pytest.raises(mw.InputError, match="would replace the input"):
            job()
    assert Path("../box.stl").read_bytes() == before


def test_what_a_model_imports_is_an_input_too(ball):
    ball.write("ball.brep")
    with pytest.raises(mw.InputError, match="would replace the input"):
        mw.build(text='export import("ball.brep")').write("ball.brep")


def test_outputs_that_cannot_be_written_are_refused(box):
    for path, words in [("a.txt", "extension"), ("none/a.stl", "no folder"), ("a.step", "no CAD")]:
        with pytest.raises(mw.InputError, match=words):
            mw.read(box).write(path)
    os.symlink("/dev/full", "full.stl")
    with pytest.raises(OSError) as caught:
        mw.Mesh(*box).write("full.stl")
    assert caught.type is mw.OutputError


def test_a_model_whose_check_fails_raises_and_writes_nothing(folder):
    text = ('param other = 5\nprogram = mill(box([0, 0, 0], [9, 9, 5]), "flat:8")\n'
            'verify(program, box([0, 0, 0], [9, 9, other]), resolution: 1)\nwrite("a.nc", program)')
    with pytest.raises(mw.CheckError, match="model.mold:3:1") as caught:
        mw.build(text=text, into="out", set={"other": 6})
    assert not caught.value.report["ok"] and not list(folder.rglob("*.nc"))
    assert mw.build(text=text, into="out").written[0]["path"] == "out/a.nc"


def test_text_in_place_of_a_path_is_explained(box):
    with pytest.raises(mw.InputError, match="text="):
        mw.build("export sphere([0, 0, 0], 1)")
    with pytest.raises(mw.InputError, match=r"Program\(text\)"):
        mw.verify(box, "G0 X0 Y0 Z9\nM2\n", "ball:1")


def test_a_split_job_warns_of_a_file_from_another_run(box):
    Path("a-2.nc").write_text("old")
    milled = mw.mill(box, "flat:8", strategy="rough", stock=2, output="a.nc", split=True,
                     then=[dict(tool="flat:8", strategy="rough", leave=1)])
    stale, left_out = milled.notes
    assert stale == "a-2.nc is from another run: do not cut it."
    assert left_out.startswith("Operation 2: It is left out")
    assert len(milled.programs) == 1


def test_a_name_that_is_not_utf_8_works(box):
    name = os.fsdecode(b"\x8b\xe0\x8c^.ply")
    with pytest.raises(mw.InputError, match="ply"):
        mw.read(name)
    mw.Mesh(*box).write(name)
    assert "M30" in mw.mill(mw.read(name), "flat:8", post="fanuc").program.text
