"""The words of column names, in lower case and without accents, and the spellings of units."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A name with words of several roles takes the first of them.
ROLE_WORDS = {
    "speed": _words(
        """speed spd ws wsp wspd wspeed wdsp hws vel velocity anem anemo anemometer ff sknt sped awnd
        geschwindigkeit geschw vitesse velocidad velocidade velocita snelheid hastighet hizi wg wv vv ane
        vmoy 风速 風速 풍속 скорость"""
    ),
    "direction": _words(
        """direction dir wd wdir wddir hwd wa dd drct vane richtung direccion direcao direzione richting
        retning riktning yonu wr dv 风向 風向 풍향 направление"""
    ),
    "power": _words(
        """power pwr pow leistung puissance potencia potenza vermogen effekt guc patv pavg pac 功率 有功功率 出力
        мощность"""
    ),
    "energy": _words("energy production energie energia produktion produccion ertrag generation"),
    "temperature": _words(
        """temperature temp tmp tmpc tmpf temperatur temperatura ot tt tas tair tamb etmp tc 温度 环境温度
        気温 기온"""
    ),
    "pressure": _words(
        """pressure pre pres press ps psfc baro barometer bp druck pression presion pressao
        pressione msl mslp slp psl 气压"""
    ),
}
WIND = _words("wind wnd vent viento vento vind ruzgar ветра")
MEAN = _words("avg ave ava av average averaged mean mittel mittelwert mittlere moy moyenne media medio promedio ø 平均")
AMBIENT = _words(
    """ambient amb ambie ambiente ambiante outdoor outside external ext exterieur exterieure exterior air
    aire luft aussen umgebung umgebungs env environment atmospheric atm barometric dry bulb ar atmosferica bulbo seco"""
)
SURFACE = _words("surface surf sfc station stn")
SEA_LEVEL = _words("sea msl mslp slp psl qnh")
# Words that say nothing against a column being the plain measurement.
NEUTRAL = _words(
    """at of the de do du del la des di in m s c f k w h per deg degree degrees degc degf grad ms mps kmh km
    kph mph kt kts kn knots kw mw kwh mwh wh pa hpa kpa mb mbar bar meter meters metre metres sec second
    celsius kelvin height hub level agl horizontal horiz hor scalar true abs absolute active activa ativa
    activ wirk act actual ac real measured value val output out generated electrical electric elec grid grd
    prod total tot net lv wec wtc wmet wmetr wtur scada data raw from ch channel analog wvt wvc mag hourly
    daily horaria horario 实际"""
)
TURBINE = _words("turbine turb turbina wtg wt wea wec wka anlage eolienne aerogenerador aero machine 风机")
# Other instruments than the turbine's own.
ELSEWHERE = _words("mast lidar sodar met era merra farm park plant site")
NOT_A_MEAN = _words(
    """min minimum minimal minima mini mn max maximum maximal maxima maxi mx std stdev stddev stdv sdev sd
    dev deviation sigma sig var variance dispersion disp gust gusts peak lull ti turbulence rms range count
    counts samples num stdabw standardabweichung abweichung ecart desviacion desv desvio rafale racha boe
    boen lowest highest low high fastest sum cumulative counter median percentile 最大 最小 标准差"""
)
# Words that make a column something else than the wind, the air or the turbine's output.
NOT_THE_QUANTITY = _words(
    """reactive react reactiva reativa blind apparent schein factor cos phi rotor rotation rotational rpm
    shaft gear gearbox bearing bear brg oil water hydraulic hyd hydr brake fan pump motor cooling coolant
    stator winding transformer trafo converter inverter cabinet controller panel battery batt cpu logger pod
    internal int inside upper lower blade spinner busbar disc slip ring pitch yaw tip tower skin soil dew
    dewpoint wet virtual feels vapor vapour tendency diff difference delta error err offset gain slope corr
    freq frequency vertical vert z radial los friction shear veer relative rel theoretical theoretic
    theoretische theorique teorica curve expected potential possible psble available avail availability
    capability capacity rated nominal setpoint set setting limit limited demand command cmd ref forecast
    predicted pred prediction estimated est budget target lost loss losses curtailment curtailed consumption
    import density flag flags status state quality qc qual code valid alarm fault bin sector sin chill run
    cut cutin cutout supply phase voltage current wave swell ship boat solar pv norm normalized normalised
    lag rolling squared cubed coefficient index ratio pct percent uncertainty cnr snr duration position pos
    trend rate torque threshold accumulator towards volt volts voltaje spannung soll sollwert consigne consigna
    无功 无功功率 理论 预测 因数 设定 给定"""
)
# The words of the channels that go with a series.
DEVIATION = _words("std stdev stddev stdv sdev sd dev deviation sigma dispersion stdabw standardabweichung 标准差")
MAXIMUM = _words("max maximum maximal maxima maxi mx 最大")
HUMIDITY = _words(
    "humidity hum rh relh rhum humidite humedad umidade umidita feuchte luftfeuchte luftfeuchtigkeit 湿度"
)
PITCH = _words("pitch pitc pab blattwinkel 桨距角")
SETPOINT = _words(
    "setpoint set sp limit demand command cmd ref reference target soll sollwert consigne consigna 设定 给定"
)
# Known, so that glued names can be split, and neither for nor against.
OTHER = _words(
    """nacelle nac gondel generator gen sensor corrected adjusted calibrated component eastward northward
    zonal meridional name id no number date time stamp utc local start end sp angle blades standard point"""
)

COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")

# Matched in this order against a name or a units cell in lower case, with `_` as a space.
UNIT_SPELLINGS = {
    "0.1 m/s": r"0[.,]1 ?m/s",
    "cm/s": r"cm ?/ ?s",
    "km/h": r"km ?/ ?hr?|km ?h(-1)?|km?ph|kilomet(er|re)s?(/| per )hour",
    "mph": r"mp/?h|mi/h|miles?(/| per )hour",
    "knots": r"knots?|kts?|kn|sknt|noeuds|nudos|knoten",
    "ft/s": r"ft/s",
    "m/s²": r"m ?/ ?s(ec)?(\^|\*\*)?\{?-?2\}?",
    "m/s": r"m ?/ ?s(ec)?|m[ .]?s(\*\*|\^)?-1|mps|m ?s|met(er|re)s?(/| per )sec(ond)?",
    "%": r"%|%rh|percent|pct",
    "other": r"rpm|u/min|1/min|[km]?varh?|[km]va|w ?/ ?(m\^?2|sqm)|hz|db|volts?|mm|bar|kg/m\^?3",
    "kWh": r"k ?wh",
    "MWh": r"mwh|(?<!\d)m wh",
    "Wh": r"wh",
    "kW": r"k ?w|kilowatts?",
    "MW": r"mw|(?<=[(\[])m w|megawatts?",
    "W": r"watts?",
    "hPa": r"hpa|mbar|mb|millibars?",
    "kPa": r"kpa",
    "Pa": r"pa|pascals?",
    "inHg": r"in ?hg",
    "mmHg": r"mm ?hg",
    "°F": r"(°|deg(rees?)?)[ -]?f|fahrenheit|tmpf",
    "°C": r"(°|deg(rees?)?|grad)[ -]?c|cel[sc]ius",
    "K": r"kelvin|(°|deg(rees?)?) ?k",
    "tens of degrees": r"10s deg",
    "radians": r"rad|radians?",
    "degrees": r"°|deg|degt|degrees?|grad",
}
# A lone letter is a unit only where it fits the role: after a speed, W is a boom that points west.
LETTER_UNITS = {"w": "W", "c": "°C", "f": "°F", "k": "K"}

MISSING_WORDS = (
    r"(?i)^(|[-+]?nan|n/?a|n\.a\.?|null|none|nil|nat|(?-i:M)|missing|no ?data|-+|\?+|\*+|/+|\.|#.*|[-+]?inf(inity)?)$"
)

_SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600, "ft/s": 0.3048}
_SPEED |= {"cm/s": 0.01, "0.1 m/s": 0.1}
_POWER = {"kW": 1.0, "W": 1e-3, "MW": 1e3}
_PRESSURE = {"hPa": 1.0, "Pa": 0.01, "kPa": 10.0, "inHg": 33.8639, "mmHg": 1.33322}
# For each role, the factor from each unit to m/s, kW, kWh, °C, hPa, degrees or per cent.
UNITS = {
    "speed": _SPEED,
    "u": _SPEED,
    "v": _SPEED,
    "power": _POWER,
    "energy": {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3},
    "temperature": {"°C": 1.0, "K": 1.0, "°F": 5 / 9, "degrees": 1.0},
    "pressure": _PRESSURE,
    "sea_level_pressure": _PRESSURE,
    "direction": {"degrees": 1.0, "radians": 57.29577951308232, "tens of degrees": 10.0},
    "speed_sd": _SPEED,
    "speed_max": _SPEED,
    "humidity": {"%": 1.0, "shares of one": 100.0},
    "pitch": {"degrees": 1.0, "radians": 57.29577951308232},
    "setpoint": _POWER,
}
