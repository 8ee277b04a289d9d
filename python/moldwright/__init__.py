"""Moldwright models, grains and mills molded plastic parts.

Each job is a function whose keywords are the options of its command. Lengths are in mm and angles
in degrees. A keyword that is None has the library's default, which `help` shows. Each job takes
`progress`, a function that gets the name of the stage and the share of it that is done.
"""

from . import _core
from ._detail import extract, features, read_prepared, simplify
from ._errors import Cancelled, CheckError, Error, GeometryError, InputError, OutputError
from ._milling import drop_cutter, mill, toolpath, verify
from ._molds import cavity, grain, read_texture
from ._parts import build, convert, fit, info, read, read_mesh, read_points
from ._pictures import draw, picture
from ._results import (
    Built, Cavity, Converted, Drawing, Extracted, Features, Fitted, Grained, Info, Milled, Result,
    Simplified, Verdict,
)
from ._values import Mesh, Part, PartLike, Prepared, Program, Surface, Toolpath

__version__ = _core.version
__all__ = [
    "Built", "Cancelled", "Cavity", "CheckError", "Converted", "Drawing", "Error", "Extracted",
    "Features", "Fitted", "GeometryError", "Grained", "Info", "InputError", "Mesh", "Milled",
    "OutputError", "Part", "PartLike", "Prepared", "Program", "Result", "Simplified", "Surface",
    "Toolpath", "Verdict", "build", "cavity", "convert", "draw", "drop_cutter", "extract",
    "features", "fit", "grain", "info", "mill", "picture", "read", "read_mesh", "read_points",
    "read_prepared", "read_texture", "simplify", "toolpath", "verify",
]

# So that tracebacks and `help` name them as users do.
for _name in __all__:
    if _name != "PartLike":
        globals()[_name].__module__ = __name__
