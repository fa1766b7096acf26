"""Reads the user's key for the Climate Data Store from where ECMWF's two clients keep it."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import httpx

from windetl.errors import WindetlError, unreadable
from windetl.fetching.web import address

PROFILE = "https://cds.climate.copernicus.eu/profile"
_URL = "https://cds.climate.copernicus.eu/api"
# For each client: how its variables begin, the variable that names its file, and the usual file.
_CLIENTS = (
    ("CDSAPI", "CDSAPI_RC", "~/.cdsapirc"),
    ("ECMWF_DATASTORES", "ECMWF_DATASTORES_RC_FILE", "~/.ecmwfdatastoresrc"),
)


@dataclass(frozen=True)
class CdsAccount:
    """`origin` says where the key was found."""

    url: httpx.URL
    origin: str
    key: str = field(repr=False)


def read_account() -> CdsAccount:
    """Return the first key of the two variables and then the two files, with the address that goes with it."""
    for prefix, file_variable, usual in sorted(_CLIENTS, key=lambda client: not os.environ.get(f"{client[0]}_KEY")):
        path = Path(os.environ.get(file_variable) or usual).expanduser()
        lines = _read_lines(path)
        keys = {f"{prefix}_KEY": os.environ.get(f"{prefix}_KEY"), str(path): lines.get("key")}
        urls = {name: os.environ.get(name) for name in ("CDSAPI_URL", f"{prefix}_URL")}
        urls |= {f"The url of {path}": lines.get("url"), "The address": _URL}
        for origin, key in keys.items():
            if key:
                return CdsAccount(_url(*next((k, v) for k, v in urls.items() if v)), origin, _key(origin, key.strip()))
    raise WindetlError(
        f"ERA5 needs your own key for the Climate Data Store, which is free: {PROFILE}. Put it in ~/.cdsapirc, as a "
        "line `key: ...`, or in CDSAPI_KEY. `windetl fetch merra2` needs no key."
    )


def _read_lines(path: Path) -> dict[str, str]:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise unreadable(path, error) from None
    # Windows PowerShell writes UTF-16.
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    return {name: value.strip().strip("'\"") for name, value in re.findall(r"^\s*(url|key) *:(.*)$", text, re.M)}


def _key(origin: str, key: str) -> str:
    if ":" in key:
        raise WindetlError(f"The key in {origin} has the retired form UID:key. Replace it with the token at {PROFILE}.")
    if not re.fullmatch(r"[\w.~+/=-]+", key, re.ASCII):
        raise WindetlError(f"The key in {origin} is not a token. Replace it with the one at {PROFILE}.")
    return key


def _url(origin: str, text: str) -> httpx.URL:
    url = address(text, origin)
    if url.path.rstrip("/").endswith("/v2"):
        raise WindetlError(f"{origin} is that of the retired service. Replace it with {_URL}.")
    return url
