"""Reads the power-curve formats of wind programs: .pow, WAsP's .wtg and WindFarmer's .trbx."""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes
from windetl.readers.tables.text.decoding import NotThisKind

_POW_SPEEDS = 30


@dataclass
class Curve:
    """Speeds in m/s, and powers in the `unit` that the file states, if it does. `model` is None for no name."""

    model: str | None
    density: float | None
    unit: str | None
    points: list[tuple[float, float]] = field(default_factory=list)
    cut_out_ms: float | None = None


def from_pow(label: str, values: list[str]) -> list[Curve]:
    """Read a .pow file: name, rotor diameter, an unused value, cut-out, cut-in, kW at 1 to 30 m/s, and comments."""
    numbers = [float(v.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d*)?", v) else None for v in values[1:]]
    cut_out, *_ = numbers[2:]
    powers = numbers[4 : 4 + _POW_SPEEDS]
    powers = powers[: powers.index(None)] if None in powers else powers
    if len(powers) < min(int(cut_out or 0), _POW_SPEEDS):
        raise WindetlError(f"is cut short: its powers stop at {len(powers)} m/s, before its cut-out.", path=label)
    points = [(float(speed), kw if kw and speed <= (cut_out or speed) else 0.0) for speed, kw in enumerate(powers, 1)]
    return [Curve(values[0], None, "kW", points, cut_out)]


def from_xml(label: str, text: str, load_notes: LoadNotes) -> list[Curve]:
    """Read a .wtg, whose values are attributes and whose power is in W, or a .trbx, whose values are elements."""
    if re.search("<!(DOCTYPE|ENTITY)", text):
        raise WindetlError("declares a document type, which no WAsP .wtg file does.", path=label)
    curves: dict[float | None, Curve] = {}
    try:
        root = ElementTree.fromstring(text.strip())
        model = root.get("Description") or root.findtext("{*}Name")
        for table in root.iterfind(".//{*}PerformanceTable"):
            rows = table.findall(".//{*}DataPoint")
            points = [(float(_value(row, "WindSpeed")), float(_value(row, "PowerOutput"))) for row in rows]
            density, cut_out = (float(_value(table, key) or 0) or None for key in ("AirDensity", "HighSpeedCutOut"))
            unit = "W" if all("PowerOutput" in row.attrib for row in rows) else None
            if density in curves:
                load_notes.assumed.append("of several tables for one air density, the first is the normal mode")
            curves.setdefault(density, Curve(model, density, unit, points, cut_out))
    except ElementTree.ParseError as error:
        raise WindetlError(f"is cut short, or is not XML, at line {error.position[0]}.", path=label) from error
    except ValueError as error:
        raise WindetlError(
            "lacks a point's wind speed or power, or has a value that is no number.", path=label
        ) from error
    if not curves:
        raise NotThisKind("is XML, but has no PerformanceTable as a WAsP .wtg file does.", path=label)
    return list(curves.values())


def _value(element: ElementTree.Element, key: str) -> str:
    """Return the first attribute or element of this name within an element."""
    return next(
        (inner.attrib[key] for inner in element.iter() if key in inner.attrib), element.findtext(f".//{{*}}{key}") or ""
    )
