"""From values in memory, each job gives the bytes and the figures of its command."""

import inspect
from pathlib import Path

import numpy as np
import pytest

import moldwright as mw
from moldwright._options import COMMANDS, options_of

# They tell of the files and the clock.
PASSING = {"input", "output", "outputs", "bytes", "forecast", "seconds", "extract_seconds"}
# Figures that only some options bring.
OCCASIONAL = {"notes", "repairs", "fits", "obstacle", "steps"}


@pytest.fixture
def same(command):
    def check(result, line, output=None, lacks=()):
        Path("python").mkdir(exist_ok=True)
        report = command(f"{line} -o {output}" if output else line)
        figures = {name: value for name, value in report.items() if name not in PASSING}
        assert len(result.notes) == len(figures.pop("notes", []))
        for name, value in figures.items():
            assert name == "operations" or getattr(result, name) == value, name
        typed = {name for kind in type(result).__mro__ for name in inspect.get_annotations(kind)}
        assert {"purpose" if name == "for" else name for name in result.report} - typed <= {"input"}
        for name in set(type(result).__annotations__) - OCCASIONAL - set(lacks):
            assert hasattr(result, name), name
        if output:
            result.write(Path("python", output))
            assert Path("python", output).read_bytes() == Path(output).read_bytes()
    return check


@pytest.fixture
def part(plate):
    plate.write("plate.brep")
    return mw.read("plate.brep")


def test_parts(same, part):
    same(mw.info(part, pull=(0, 1, 1)), "info plate.brep --pull 0,1,1")
    same(mw.convert(part, pitch=2, up="-y"), "convert plate.brep --pitch 2 --up=-y", "a.3mf")
    text = "param r = 1\nexport sphere([0, 0, 0], r)"
    Path("a.mold").write_text(text)
    same(mw.build(text=text, set={"r": 1 / 3}), f"build a.mold --set r={1 / 3}", "a.step")


def test_grain_and_cavity(same, part):
    coat = mw.grain(part, "sand", pitch=0.6, pull="+z", faces="visible", seed=7,
                    fade_table=[(0, 0), (30, 100)])
    same(coat, "grain plate.brep --texture sand --pitch 0.6 --pull +z --faces visible --seed 7 "
               "--fade-table 0:0,30:100", "a.ply")
    same(mw.cavity(part, shrinkage=0.5), "cavity plate.brep --shrinkage 0.5", "a.stl")


def test_a_texture_as_an_array_is_the_same_as_its_file(same, part):
    mw.picture(part, size=64, output="a.png")
    coat = mw.grain(part, mw.read_texture("a.png"), pitch=0.7, invert=True)
    same(coat, "grain plate.brep --texture a.png --pitch 0.7 --invert", "a.stl")


def test_one_tool(same, part):
    milled = mw.mill(part, "bull:3:1", scallop=0.1, post="fanuc", arcs=False)
    same(milled, "mill plate.brep --tool bull:3:1 --scallop 0.1 --post fanuc --no-arcs", "a.nc",
         lacks=["operations"])
    same(mw.verify(part, milled, "bull:3:1", resolution=1, keep_mesh=True),
         "verify plate.brep a.nc --tool bull:3:1 --resolution 1", "a.stl", lacks=["tools"])
    same(mw.draw(part, program=milled, view="top", tangents=False),
         "draw plate.brep --program a.nc --view top --tangents removed", "a.dxf")


def test_several_tools(command, part):
    keywords = dict(strategy="rough", stock=[(-1, -1, 0), (31, 21, 6)], leave=0.2, stepdown=3,
                    then=[dict(tool="ball:3", scallop=0.2)])
    line = ("mill plate.brep -o a.nc --tool flat:6 --strategy rough --stock=-1,-1,0:31,21,6 "
            "--leave 0.2 --stepdown 3 --then --tool ball:3 --scallop 0.2")
    milled = mw.mill(part, "flat:6", **keywords)
    assert milled.minutes == command(line)["minutes"] and len(milled.operations) == 2
    assert milled.program.text == Path("a.nc").read_text()
    assert set(mw.toolpath("a.nc").tool_number) == {1, 2}
    assert mw.verify(part, milled, "flat:6", leave=0.2, resolution=1, then=[dict(tool="ball:3")])
    command(line + " --split")
    split = mw.mill(part, "flat:6", split=True, **keywords)
    assert [each.text for each in split.programs] == [Path(f"a-{i}.nc").read_text() for i in "12"]


def test_fit(same):
    x, y = np.random.default_rng(1).uniform(0, 30, (2, 400))
    points = np.c_[x, y, np.sin(x / 9) * y / 10]
    np.savetxt("a.xyz", points)
    assert (mw.read_points("a.xyz") == points).all()
    same(mw.fit(points, control=6, trim=False), "fit a.xyz --control 6 --no-trim", "a.step")


def test_detail(same, part):
    same(mw.features(part, keep_mesh=True), "features plate.brep", "a.obj")
    simplified = mw.simplify(part, purpose="fem", pitch=4)
    same(simplified, "simplify plate.brep --for fem --pitch 4", "a.mlod")
    assert simplified.purpose == "fem"
    same(mw.extract(simplified, triangles=300), "extract a.mlod --triangles 300", "a.msh")


def test_drawings_and_pictures(same, command, part):
    drawing = mw.draw(part, sections=("x", 10), scale="1:2")
    same(drawing, "draw plate.brep --sections x:10 --scale 1:2", "a.svg")
    assert drawing.svg == Path("a.svg").read_text()
    command("convert plate.brep -o a.stl --picture a.png --picture-size 99 --picture-from 1,2,3")
    mw.picture(part, size=99, from_=(1, 2, 3), output="b.png")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()


@pytest.mark.parametrize("name", COMMANDS)
def test_the_keywords_are_the_options(name):
    keywords = set(inspect.signature(getattr(mw, name)).parameters)
    assert keywords - set(options_of(name)) <= {"progress", "keep_mesh", "text"}
    # `picture` stands for the picture options. Not every job uses a seed or units.
    missing = set(options_of(name)) - keywords - {"seed", "units"}
    assert not [option for option in missing if not option.startswith("picture")]
