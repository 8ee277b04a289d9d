"""Times SciPy's FITPACK for fit_bench: fitpack.py POINTS COLUMNS ANSWER

POINTS holds x, y and z as doubles. With COLUMNS above 0 they are a grid, and FITPACK picks its own
net, as SciPy offers no other gridded fit. Otherwise it gets 30 x 30 uniform knots.
ANSWER gets the least seconds of three runs, and the net.
"""

import sys
import time

import numpy as np
from scipy.interpolate import LSQBivariateSpline, RectBivariateSpline

NET = 30
ORDER = 4
ALLOWED_RMS = 0.011  # A tenth above the benchmark's noise, mm.


def main() -> None:
    x, y, z = np.fromfile(sys.argv[1]).reshape(-1, 3).T.copy()
    columns = int(sys.argv[2])
    inner = [np.linspace(t.min(), t.max(), NET - ORDER + 2)[1:-1] for t in (x, y)]
    least = np.inf
    for _ in range(3):
        start = time.perf_counter()
        if columns:
            heights = z.reshape(-1, columns).T
            spline = RectBivariateSpline(x[:columns], y[::columns], heights,
                                         s=len(z) * ALLOWED_RMS**2)
        else:
            spline = LSQBivariateSpline(x, y, z, *inner)
        least = min(least, time.perf_counter() - start)
    net = [len(knots) - ORDER for knots in spline.get_knots()]
    with open(sys.argv[3], "w") as answer:
        print(least, *net, file=answer)


if __name__ == "__main__":
    main()
