"""Checks a table of keys, from a TOML file or from Python, against a Pydantic model, and words its first mistake."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from windetl.errors import WindetlError, nearest

_EXPECTED = {
    "bool_type": "true or false",
    "dict_type": "a table of keys",
    "finite_number": "a number",
    "float_type": "a number",
    "int_type": "a whole number",
    "list_type": "a list",
    "string_type": "text in quotes",
}


class Keys(BaseModel):
    """A table that takes no unknown key and converts no type. A field's `description` says what it must be."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


T = TypeVar("T", bound=Keys)


def validated(model: type[T], values: Mapping[str, object], *, noun: str = "key", path: Path | None = None) -> T:
    """Return the model, or name the key at fault. A key may be spelled as a flag is: rated-kw is rated_kw."""
    given = {key.replace("-", "_"): value for key, value in values.items()}
    try:
        return model.model_validate(given)
    except ValidationError as error:
        # A misspelt key is the cause of the missing one.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
    key = str(first["loc"][0])
    if key not in model.model_fields:
        hint = nearest(key, model.model_fields, f"There are: {', '.join(model.model_fields)}.")
        raise WindetlError(f"there is no {noun} {key!r}. {hint}", path=path)
    if key not in given:
        raise WindetlError(f"needs the {noun} {key}.", path=path, option=key)
    expected = _expected(model.model_fields[key], first)
    shown = "" if isinstance(given[key], dict) else f", not {given[key]!r}"
    raise WindetlError(f"{key} must be {expected}{shown}.", path=path, option=key)


def _expected(field: FieldInfo, error: ErrorDetails) -> str:
    if field.description:
        return field.description
    if error["type"] == "literal_error":
        return "one of " + str(error["ctx"]["expected"]).replace("'", "").replace(" or ", ", ")
    if error["type"] in ("greater_than_equal", "less_than_equal"):
        low, high = (next((getattr(m, end) for m in field.metadata if hasattr(m, end)), None) for end in ("ge", "le"))
        return f"at least {low:g}" if high is None else f"from {low:g} to {high:g}"
    return _EXPECTED.get(error["type"], "something else")


def read_toml(path: Path) -> dict[str, Any]:
    """Return the keys of a user's TOML file."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise WindetlError(f"cannot be read: {error.strerror}.", path=path) from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        hint = " Write a path with / or in 'single quotes'." if "\\" in str(error) or "hex" in str(error) else ""
        raise WindetlError(f"is not valid TOML: {error}.{hint}", path=path) from None
