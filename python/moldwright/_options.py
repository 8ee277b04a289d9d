"""Keyword arguments as the options of a command, and its messages in terms of keywords."""

import functools
import os
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._errors import InputError

COMMANDS = ("build", "cavity", "convert", "draw", "extract", "features", "fit", "grain", "info",
            "mill", "simplify", "verify")
# As a model names them, or as Python's own keywords require.
_RENAMED = {"for": "purpose", "from": "from_", "no_arcs": "arcs", "no_trim": "trim"}
# What parts the items of a list and of the lists in it, where that is not a comma.
_SEPARATORS = {"control": "x", "contours": ":", "fade_table": ",:", "scale": ":", "sections": ":"}
_OWN_HELP = {"set": "set: The parameters of a .mold model, such as {'width': 140}"}

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    place: int
    flag: str  # "--pitch", or "PART" for an argument by position.
    unit: str  # Empty for a flag.
    help: str
    default: str


def _keyword(flag: str) -> str:
    name = flag.lstrip("-").replace("-", "_").lower()
    return _RENAMED.get(name, name)


@functools.cache
def options_of(command: str) -> dict[str, Option]:
    listed = [Option(place, names.split(",")[-1], *rest)
              for place, (names, *rest) in enumerate(_core.Job(command).options())]
    return {_keyword(option.flag): option for option in listed
            if option.flag not in ("--json", "--quiet")}


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value


def _text(keyword: str, value: object, separators: str) -> str:
    value = _plain(value)
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, int):
        return str(value)
    # A set has no order, which only ids can do without.
    if isinstance(value, Set) and keyword in ("faces", "keep"):
        value = list(value)
    if isinstance(value, Sequence) and separators:
        return separators[0].join(_text(keyword, item, separators[1:]) for item in value)
    raise TypeError(f"'{keyword}' cannot take this {type(value).__name__}")


def _literal(value: object) -> str:
    """As a model writes it."""
    value = _plain(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (str, os.PathLike)):
        text = os.fsdecode(value)
        if set(text) & set('"\r\n'):
            raise InputError(f"'set' has {text!r}; a model's text holds no quote or line break")
        return f'"{text}"'
    if isinstance(value, (list, tuple, range)):
        return f"[{', '.join(map(_literal, value))}]"
    return _text("set", value, "")


def _values(keyword: str, option: Option, value: object) -> list[str]:
    """What the option is set to, once for each item."""
    if not option.unit:
        if not isinstance(value, bool):
            raise TypeError(f"'{keyword}' must be True or False, not {value!r}")
        return [""] if value != option.flag.startswith("--no-") else []
    if keyword == "set":
        if not isinstance(value, Mapping):
            raise TypeError("'set' must be a dict such as {'width': 140}")
        return [f"{name}={_literal(item)}" for name, item in value.items()]
    if keyword == "tangents" and isinstance(value, bool):
        return ["thin" if value else "removed"]
    text = _text(keyword, value, ":," if keyword == "stock" else _SEPARATORS.get(keyword, ","))
    if "\0" in text:
        raise InputError(f"'{keyword}' holds a null character; leave it out")
    return [text or "none" if keyword == "keep" else text]


def words(command: str, keywords: Mapping[str, object]) -> list[tuple[int, bytes]]:
    """None leaves an option to the library. Each dict of `then` follows a --then."""
    options = options_of(command)
    result = []
    for keyword, value in keywords.items():
        if keyword not in options:
            raise TypeError(f"{command}() got an unexpected keyword argument '{keyword}'")
        if value is not None and keyword != "then":
            result += [(options[keyword].place, os.fsencode(text))
                       for text in _values(keyword, options[keyword], _plain(value))]
    later = keywords.get("then") or []
    if not isinstance(later, (list, tuple)) or not all(isinstance(x, Mapping) for x in later):
        raise TypeError("'then' must be a list of dicts, such as [dict(tool='ball:3')]")
    for operation in later:
        for keyword in {"part", "program", "output", "split", "then"} & set(operation):
            raise TypeError(f"'{keyword}' holds for the whole job; give it outside 'then'")
        result += [(options["then"].place, b""), *words(command, operation)]
    return result


@functools.cache
def _flags() -> re.Pattern[str]:
    flags = {option.flag for command in COMMANDS for option in options_of(command).values()}
    names = "|".join(flag for flag in sorted(flags) if flag.startswith("-"))
    value = r"[+-][xyz]|-?[\d.]*\d(?:e[+-]?\d+)?"
    return re.compile(rf"(?<![^\s(])({names}|-o)(?![\w-])(?: ({value})(?![\w:/]|[.,]\d))?")


def reworded(message: str) -> str:
    """With "pitch=0.5" for "--pitch 0.5". The quoted lines of a model are left alone."""
    def keyword(match: re.Match[str]) -> str:
        flag, value = match.groups()
        name = "output" if flag == "-o" else _keyword(flag)
        if flag.startswith("--no-"):
            return f"{name}=False"
        if value is None:
            return f"'{name}'"
        return f"{name}={value!r}" if value[-1] in "xyz" else f"{name}={value}"

    first, *rest = message.split("\n")
    return "\n".join([_flags().sub(keyword, first), *rest])


def documented(command: str) -> Callable[[Function], Function]:
    """Adds the command's own help for each keyword to a function's docstring."""
    def add(function: Function) -> Function:
        lines = [textwrap.dedent("    " + (function.__doc__ or "")).rstrip(), ""]
        for keyword, option in options_of(command).items():
            if keyword in function.__kwdefaults__:
                unit = f" ({option.unit})" if option.unit else ""
                negated = "If False: " if option.flag.startswith("--no-") else ""
                default = f" (default: {option.default})" if option.default else ""
                text = f"{keyword}{unit}: {negated}{reworded(option.help)}{default}"
                text = _OWN_HELP.get(keyword, text)
                lines.append(textwrap.fill(text, 92, subsequent_indent="    "))
        function.__doc__ = "\n".join(lines)
        return function
    return add
