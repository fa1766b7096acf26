"""Open-Meteo's CSV: a small table of locations, each with a fixed offset from UTC, above the series."""

from windetl.readers.tables.layout.preamble import Facts, Vendor, to_float
from windetl.readers.tables.layout.sheets import Sheet

_ERA5_STEP = 0.25


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.notes |= {name: "km/h" for name in sheet.names if "speed" in name.lower()}
    keys, *rows = ([cell.lower() for cell in row] for row in sheet.preamble if any(row))
    places = [(facts.lat, facts.lon)]
    if "location_id" in keys:
        for said in (dict(zip(keys, row, strict=False)) for row in rows if row[0].isdigit()):
            facts.places[said["location_id"]] = to_float(said["latitude"]), to_float(said["longitude"])
            facts.offsets_s[said["location_id"]] = round(to_float(said["utc_offset_seconds"]))
        facts.zone, places = None, list(facts.places.values())
    # The file does not name its model, but gives the position of the model's cell.
    for lat, lon in places:
        if lat is not None and lon is not None and any(1e-3 < x % _ERA5_STEP < _ERA5_STEP - 1e-3 for x in (lat, lon)):
            facts.doubts["product"] = (
                f"warning: this is not plain ERA5, as {lat:g}, {lon:g} is off its 0.25° grid. Open-Meteo's default "
                "changes to a forecast model in 2017, which spoils a long-term reference. Download it with models=era5"
            )


VENDOR = Vendor("Open-Meteo", r"^utc_offset_seconds", _states)
