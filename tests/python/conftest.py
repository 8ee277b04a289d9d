import json
import os
import subprocess

import numpy as np
import pytest

import moldwright as mw


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command():
    """Runs the program, and gives its report."""
    def run(line):
        words = [os.environ["MOLDWRIGHT"], *line.split(), "--json"]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    return run


@pytest.fixture
def box():
    """Vertices and triangles of a box from the origin to (20, 10, 5)."""
    vertices = np.array([[x, y, z] for x in (0, 20) for y in (0, 10) for z in (0, 5)], float)
    quads = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4],
                      [1, 5, 7, 3]])
    return vertices, np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])


@pytest.fixture(scope="session")
def ball():
    return mw.build(text="export sphere([0, 0, 0], 5)").part


@pytest.fixture(scope="session")
def plate():
    """It has one through hole, 4 mm wide."""
    return mw.build(text="export subtract(box([0, 0, 0], [30, 20, 5]), "
                         "cylinder([10, 10, -1], [0, 0, 7], 2))").part
