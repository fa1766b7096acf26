"""Ammonit's Meteo-40 and Meteo-42: columns named `sensor;evaluation;statistic`, and an INI block below the rows."""

import re

from windetl.readers.tables.columns.names import describe
from windetl.readers.tables.layout.preamble import NUMBER, Facts, Vendor, read_angle, set_position, to_float
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import find_zone

# Counters and analogue inputs before their calibration, and the logger's own voltage, current and temperature.
_RAW_CHANNEL = re.compile(r"[A-Z]{1,2}\d+|[VIT]")


def _states(sheet: Sheet, facts: Facts) -> None:
    sections = {
        title: dict(re.findall(r"^(\w+)=(.*?)[,\t ]*$", body, re.M))
        for title, body in re.findall(r"^\[(.*?)\](.*?)(?=^\[|\Z)", sheet.trailer(), re.M | re.S)
    }
    system = sections.get("System", {})
    facts.zone = find_zone(system.get("timezone", "")) or facts.zone
    lat, lon = (read_angle(system.get(key, "")) for key in ("latitude", "longitude"))
    if lat is not None and lon is not None:
        set_position(facts, lat, lon)
    for name in sheet.names:
        sensor, *rest = name.split(";")
        if len(rest) == 2:
            # The label is free text, which may read as anything.
            facts.names[name], facts.owners[name] = " ".join(rest).replace("temperature", "air temperature"), sensor
            facts.notes[name] = sections.get(f"{sensor};{rest[0]}", {}).get("unit", "")
            height = re.match(NUMBER, sections.get(sensor, {}).get("sensor_height", ""))
            if height_m := to_float(height[0]) if height else describe(f"speed {sensor}").height_m:
                facts.heights[name] = height_m
        elif rest and _RAW_CHANNEL.fullmatch(sensor):
            facts.names[name] = ""


VENDOR = Vendor("Ammonit", r"\t[^\t;]+;(\w+;)?Avg(\t|$)", _states)
