"""The example of docs/python.md, and the types."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import moldwright as mw
from moldwright import _core

PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text()
EXAMPLE = "".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL))


def test_the_example_prints_what_the_page_says(capsys):
    exec(EXAMPLE, {})
    assert capsys.readouterr().out == "".join(re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL))
    assert Path("cavity.nc").read_text().count("M6") == 2


def test_a_type_checker_passes_the_example_and_finds_mistakes():
    Path("mine.py").write_text(EXAMPLE + 'mw.grain("a.stl", dept=1)\nmw.info("a.stl").area + ""\n')
    done = subprocess.run([sys.executable, "-m", "mypy", "--strict", "--cache-dir=/dev/null",
                           "mine.py"], capture_output=True, text=True)
    errors = re.findall(r"error: .*\[(.*)\]", done.stdout)
    assert errors == ["call-arg", "operator"], done.stdout


def test_the_stub_has_the_classes_methods_and_arguments_of_the_module():
    stub = ast.parse(Path(mw.__file__).with_name("_core.pyi").read_text())
    stated = {kind.name: {method.name: len(method.args.posonlyargs + method.args.args)
                          for method in kind.body}
              for kind in stub.body if isinstance(kind, ast.ClassDef)}
    # pybind11 puts the signature into the docstring.
    real = {name: {method: len(re.findall(r"(?:self|arg\d+): ", body.__doc__))
                   for method, body in vars(kind).items()
                   if callable(body) and (body.__doc__ or "").startswith(method + "(")}
            for name, kind in vars(_core).items() if isinstance(kind, type)}
    assert stated == real


def test_help_gives_the_librarys_defaults():
    assert re.search(r"margin \(MM\): .*\(default: 10\)", mw.cavity.__doc__)
