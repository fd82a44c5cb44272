"""JSON and TOML: strict parsing with errors that name the line, and strict JSON output."""

import json
import math
import re
import reprlib
import tomllib
from collections.abc import Mapping
from typing import Any

from variational.errors import NoOptimum, ProblemError
from variational.files.text import FilePath, fault

_TOO_DEEP = "the values are nested too deeply; a problem or a path needs ten levels at most"
# tomllib takes quadratic time and memory over a key such as a.a.a.a…
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){32}""")
_TOML_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


class _RepeatedKey(Exception):
    pass


def looks_like_json(text: str) -> bool:
    """Whether `text` opens as a JSON object, or as an array that is not a TOML table's heading."""
    return re.match(r"\s*(?:\{|\[[\s\[]*+(?:[-\d{\]]|$))", text) is not None


def parse_json(source: FilePath, text: str, line: int | None = None) -> Any:
    """Return the value of a JSON file, or of the one `line` of it that `text` is."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON ({error.msg}: column {error.colno})"
        remedy = "check the quotes, commas and brackets, and write no comments"
        raise fault(
            source, line or error.lineno, f"{cause}; {_or_encoding(remedy, text)}"
        ) from None
    except _RepeatedKey as error:
        cause = f"the key {reprlib.repr(error.args[0])} is given twice in one object; keep one"
        raise fault(source, line, cause) from None
    except RecursionError:
        raise fault(source, line, _TOO_DEEP) from None
    except ValueError:
        raise fault(source, line, "a number has thousands of digits; shorten it") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise _RepeatedKey(key)
        mapping[key] = value
    return mapping


def parse_toml(source: FilePath, text: str) -> dict[str, Any]:
    """Return the table of a TOML file."""
    if deep := _DEEP_KEY.search(text):
        raise fault(source, text.count("\n", 0, deep.start()) + 1, _TOO_DEEP)
    # Text pasted from a web page has no-break spaces, which TOML takes only inside quotes.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda start: start[0].replace("\xa0", " "), text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = _TOML_PLACE.search(str(error))
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        cause = f"not valid TOML ({_TOML_PLACE.sub('', str(error))[:200]})"
        remedy = "write key = value, with decimal points, [brackets] round lists and quoted text"
        raise fault(source, line, f"{cause}; {_or_encoding(remedy, text)}") from None
    except RecursionError:
        raise fault(source, None, _TOO_DEEP) from None
    except ValueError:
        raise fault(source, None, "a number has thousands of digits; shorten it") from None


def _or_encoding(remedy: str, text: str) -> str:
    # In East Asian code pages, the second byte of a letter may be that of a backslash.
    return "save the file as UTF-8" if re.search(r"[^\0-\x7f]\\", text) else remedy


def check_format(
    source: FilePath, line: int | None, document: Mapping[str, Any], name: str, version: int
) -> None:
    """Refuse a document that is not of the format `name`, at `version` or an earlier one."""
    if document.get("format") != name:
        found = reprlib.repr(document.get("format"))
        raise fault(source, line, f"the format is {found}; give a file of format {name!r}")
    stated = document.get("version")
    if type(stated) is not int or stated < 1:
        raise fault(source, line, f"version is {reprlib.repr(stated)}; write the file again")
    if stated > version:
        cause = f"this is version {stated} of {name}, and this release reads up to {version}"
        raise fault(source, line, f"{cause}; upgrade optimal-risk-path")


def to_json(document: object, *, indent: int | None = None) -> str:
    """Return strict, ASCII JSON. It has no infinity, so what is not finite becomes null.

    >>> to_json({"multiplier": math.inf, "start": (0.0, 1.5)})
    '{"multiplier": null, "start": [0.0, 1.5]}'
    """
    return json.dumps(_plain(document), indent=indent, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def failure_document(error: BaseException) -> dict[str, Any]:
    """Return the kind of a failure and its message, with the infimum if there is no optimum."""
    kind = "ProblemError" if isinstance(error, ProblemError) else type(error).__name__
    message = str(error) or kind
    if isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}"
    names = ("infimum", "lower_bound", "proved") if isinstance(error, NoOptimum) else ()
    extra = {name: getattr(error, name) for name in names}
    return {"type": kind, "message": message, **extra}
