"""Recognises a variable's quantity, level and unit from its CF attributes, else from the names that products use."""

import re
from typing import get_args

from windetl.errors import WindetlError
from windetl.readers.grids.fields import Level, Role

_STANDARD_NAMES: dict[Role, str] = {
    "u": "eastward_wind x_wind grid_eastward_wind",
    "v": "northward_wind y_wind grid_northward_wind",
    "speed": "wind_speed",
    "direction": "wind_from_direction wind_to_direction",
    "temperature": "air_temperature",
    "pressure": "surface_air_pressure",
    "sea_level_pressure": "air_pressure_at_mean_sea_level air_pressure_at_sea_level",
    "terrain": "surface_altitude surface_geopotential",
    "land": "land_area_fraction land_binary_mask",
}
_AT = r"(_?\d+_?(m|mb|hpa)?(aboveground)?)?"
_SHORT_NAMES: dict[Role, str] = {
    "u": rf"(u|ua|uas|uwnd|uwind|u_wind|wind_u|ugrd|u_grd|x_wind|wnd_?u|ulml){_AT}|\d+u",
    "v": rf"(v|va|vas|vwnd|vwind|v_wind|wind_v|vgrd|v_grd|y_wind|wnd_?v|vlml){_AT}|\d+v",
    "speed": rf"(ws|wspd|wspeed|wind_?speed|sfcwind|wind|speed|speedlml|ff|wss){_AT}|si\d+|\d+si|sp_10m",
    "direction": rf"(wd|wdir|wind_?dir(ection)?|dd){_AT}|\d+wdir",
    "temperature": r"t2m?|2t|tas|t_2m|temp2|tmp_?2m(aboveground)?|t10m",
    "pressure": r"sp|ps|psfc|pres_surface|pressfc|aps|surface_pressure",
    "sea_level_pressure": r"(msl|slp|psl|prmsl|pmsl|mslp|mslet|mslma)(_meansealevel|_?msl)?",
    "terrain": r"orog|orography|hsurf|phis|fib|topo|terrain|elevation|hgt_surface",
    "land": r"lsm|sftlf|land|landmask|land_mask|frland|fr_land|bla|slm|land_surface|landfrac",
}
_LONG_NAMES: dict[Role, str] = {
    "u": r"\b(u|x|eastward|zonal)\b.*\bwind\b|\bwind\b.*\b(u|eastward|zonal)\b",
    "v": r"\b(v|y|northward|meridional)\b.*\bwind\b|\bwind\b.*\b(v|northward|meridional)\b",
    "direction": r"\bwind (from )?direction\b",
    "speed": r"\bwind ?speed\b",
    "sea_level_pressure": r"sea level pressure|pressure (reduced to|at) (msl|(mean )?sea level)",
    "pressure": r"\bsurface (air )?pressure|pressure at (the )?surface",
    "temperature": r"\bair temperature|\b2 ?m\w* temperature|^temperature (at|height above)",
    "terrain": r"^(surface )?geopotential$|geopotential( height)? at (the )?surface|terrain height|orography$",
    "land": r"land sea mask|land (area )?fraction|fraction of land$",
}
# What is made from one of the quantities above, and may keep its standard name.
_DERIVED = re.compile(
    r"gust|\bmax|(?<!\d )\bmin(imum)?\b|neutral|variance|deviation|\bstd|error|anomal|spread|uncertaint|"
    r"probabilit|percentile"
)
# What only has a name like theirs.
_OTHER = re.compile(
    r"stress|current|sea water|ocean (velocity|u|v)\b|wave|stokes|drift|\bice\b|shear|flux|tendency|friction|vertical|"
    r"momentum|upward|dew|potential temp|wet bulb|storm|geostrophic|tropopause|boundary layer|squared?\b|"
    r"\bflag|number of"
)
_PRESSURE_LEVELS = {1000, 975, 950, 925, 900, 850, 800, 700, 600, 500}
_SPEED_UNITS = {
    r"(m|met(er|re)s?)(/|per)?s(ec(onds?)?)?(-1)?|mps": 1.0,
    r"k(m|ilomet(er|re)s?)(/|per)?h(r|our)?(-1)?|kph": 1 / 3.6,
    r"kts?|kn|knots?": 1852 / 3600,
    r"mph|mi(les?)?(/|per)?h(r|our)?(-1)?": 0.44704,
    r"cm/?s(-1)?": 0.01,
}


def words(text: str) -> str:
    """Return a name or a description in lower case, with spaces between its words."""
    return re.sub(r"[_\-\s]+", " ", text.lower()).strip()


def mapped_roles(pairs: tuple[str, ...]) -> dict[str, Role]:
    """Return the role of each variable that `--map` names."""
    roles: dict[str, Role] = {role: role for role in get_args(Role)}
    mapped = {}
    for pair in pairs:
        role, _, name = pair.partition("=")
        if role not in roles or not name:
            raise WindetlError(f"For a grid, --map takes ROLE=VARIABLE, not {pair!r}. The roles: {', '.join(roles)}.")
        mapped[name] = roles[role]
    return mapped


def recognise(name: str, standard_name: str, long_name: str, unit: str, grib_id: str) -> tuple[Role, int] | None:
    """Return a variable's role and a preference, which is lower the surer the evidence."""
    described = words(f"{long_name} {standard_name}")
    # ECMWF's table 140 is its wave model, whose "10 metre wind speed" is a neutral wind on a coarser grid.
    if _DERIVED.search(described) or re.search(r"max|gust|_(min|std|sd)\b|smin", name.lower()) or grib_id[:-3] == "140":
        return None
    # Of the sea-level pressures that NCEP's models give, the usual reduction comes first.
    second = name.lower().startswith(("mslet", "mslma"))
    for role, names in _STANDARD_NAMES.items():
        if standard_name in names.split():
            return role, second
    is_other = bool(_OTHER.search(described))
    for role, pattern in _SHORT_NAMES.items():
        if re.fullmatch(pattern, name.lower()) and (role == "land" or not is_other):
            return role, 2 + second
    for text in () if is_other else (long_name, standard_name, name):
        for role, pattern in _LONG_NAMES.items():
            if re.search(pattern, words(text)):
                return None if role in ("u", "v", "speed") and unit and not speed_factor(unit) else (role, 4)
    return None


def is_plain_speed(long_name: str) -> bool:
    """Tell whether a description is of the wind speed, and of no component of it."""
    text = words(long_name)
    return bool(re.search(_LONG_NAMES["speed"], text)) and not re.search(
        r"\b[uvxy]\b|east|north|zonal|merid|comp", text
    )


def points_downwind(standard_name: str, description: str) -> bool:
    """Tell whether a direction says where the wind goes, and not where it comes from."""
    if standard_name in _STANDARD_NAMES["direction"].split():
        return standard_name == "wind_to_direction"
    text = words(description)
    is_from = re.search(r"(blow|com)\w* from|from which|from direction|meteorological", text)
    return not is_from and bool(re.search(r"towards?\b|(blow|go)\w* to\b|to which|to direction|oceanographic", text))


def stated_level(name: str, description: str) -> Level | None:
    """Return the level that a variable's description or name spells out."""
    for text in (words(description), words(name)):
        if found := re.search(r"(?<![\d.])(\d+(?:\.\d+)?) ?(hpa|mb|mbar|millibars?)\b", text):
            return Level(level_hpa=float(found[1]))
        if found := re.search(r"(?<![\d.])(\d+(?:\.\d+)?) ?(m|met(er|re)s?|maboveground|magl)\b(?! ?/?s\b)", text):
            return Level(height_m=float(found[1]))
    return None


def customary_level(name: str, description: str) -> Level | None:
    """Return the level that a name such as u100, va850 or sfcWind stands for."""
    if found := re.fullmatch(r"([a-z_]*?)_?(\d+)(?!(?:h|hrs?|hours?|min|mn|d|days?|s|sec)$)[a-z]*", name.lower()):
        number = float(found[2])
        is_pressure = number in _PRESSURE_LEVELS or (found[1] in ("ua", "va", "ta") and number >= 200)
        if found[1] != "var":
            return Level(level_hpa=number) if is_pressure else Level(height_m=number)
    if name.lower() == "tas":
        return Level(height_m=2)
    if name.lower() in ("uas", "vas", "sfcwind", "wss") or "near surface" in words(description):
        return Level(height_m=10)
    return None


def speed_factor(unit: str) -> float | None:
    """Return what turns a speed into m/s, or None where the unit is not one of speed."""
    plain = re.sub(r"[\s*^._{}]", "", unit.lower()).replace("⁻¹", "-1")
    return next((factor for pattern, factor in _SPEED_UNITS.items() if re.fullmatch(pattern, plain)), None)
