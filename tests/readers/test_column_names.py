"""Column names as vendors and public data sets spell them."""

import pytest

from windetl.readers.tables.columns.names import describe, turbine_in

pytestmark = pytest.mark.fast

ROLES = {
    "speed": """Wind speed (m/s)|Ws_avg|Amb_WindSpeed_Avg|wtc_AcWindSp_mean|WEC: ava. windspeed|WMET_HorWdSpd|Wspd
        |Ambient WindSpeed Avg.|WINDSPEEDMEAN|Windgeschwindigkeit [m/s]|Vitesse du vent (m/s)|Velocidad del viento
        |Nacelle - Wind Speed [m/s]|WS_ms_S_WVT|wind_speed_100m (km/h)|10 min wind speed|Wind Ø [m/s]|风速|sknt
        |Rüzgar Hızı|Wind Spd (km/h)|SPD80MN|CH1Anem125m m/s|si10|WindSpeed(m/s)|Wind (m/s)|WNAC.WdSpd|avg_ws""",
    "power": """Power (kW)|P_avg|Grd_Prod_Pwr_Avg|wtc_ActPower_mean|WEC: ava. Power|WTUR_W|Patv|LV ActivePower (kW)|kw
        |Grid Production Power Avg.|Wirkleistung|Leistung Ø [kW]|Puissance active (kW)|Potencia activa|P (kW)
        |ACTIVEPOWERMEAN|Generator power|T01_P_avg|System power generated (kW)|power_output|Power (kW) avg""",
    "energy": "Energy Export (kWh)|WEC: Production kWh",
    "direction": """Wind direction (°)|Wa_avg|Amb_WindDir_Abs_Avg|WMET_HorWdDir|Windrichtung|Dirección del viento|Wdir
        |WindDir_D1_WVT|wtc_ActualWindDirection_mean|Ch15_Vane_10.00m_SSE_Avg_Deg|WD50M|Anem1_Dir""",
    "temperature": """Nacelle ambient temperature (°C)|Ot_avg|Amb_Temp_Avg|wtc_AmbieTmp_mean|WMET_EnvTmp|t2m|T2M
        |Außentemperatur|Température extérieure|AirTC_Avg|Ch13_Analog_40.00m_N_Avg_C|temperature_2m (°C)|Etmp""",
    "pressure": "P2m|sp|PS|Luftdruck|BP_mbar_Avg|Stn Press (kPa)|Ch14_Analog_0.00m_N_Avg_hPa|surface_pressure",
    "sea_level_pressure": "msl|pressure_msl (hPa)|SLP|mean_sea_level_pressure",
    "u": "u100|U50M|10u|100m_u_component_of_wind|uas|eastward_wind|u_850",
    "v": "v100|V50M|100m_v_component_of_wind|northward_wind",
    "turbine": "Wind_turbine_name|Turbine_ID|TurbID|StationId|WTG. Name|asset_id|Anlage|instanceID",
    "time": "Date_time|dttm|Zeitstempel|Fecha|valid_time|PCTimeStamp|MESS_DATUM|ts",
    "": """Wind speed, Maximum (m/s)|Wind speed, Standard deviation (m/s)|Long Term Wind (m/s)|Ws_std|Spd80mNStd
        |SPD80MNMAX|Spd80m NStd|WINDSPEEDSD|Var_Windspeed1
        |Rotor speed (RPM)|Generator speed|Gen_RPM_Avg|Amb_WindSpeed_Est_Avg
        |Vertical Wind Speed (m/s) at 297m|40m Z-wind (m/s)|40m Wind Speed Dispersion (m/s)|wind_gusts_10m|Rs_avg
        |friction_velocity_mps|Reactive power (kvar)|Theoretical_Power_Curve (KWh)|Potential power default PC (kW)
        |Power factor (cosphi)|Grd_Prod_PsblePwr_Avg|wtc_PowerRef_endvalue|Blindleistung|Q_avg|Va_avg|Ya_avg
        |Amb_WindDir_Relative_Avg|WMET_HorWdDirRel|Nacelle direction|WindDir_SD1_WVT|Gear oil temperature (°C)
        |Nacelle temperature (°C)|Gen_Bear_Temp_Avg|PTemp_C|Hub temperature|surface_skin_temperature|d2m|Turbulence
        |Hydraulic System Pressure [bar]|Anemometer1_Avg_Freq|Ch2_Anem_85.00m_S_Gust_m/s|Lost Production (kWh)
        |RH2m|Wind speed (%)|WS10M_MAX|Max wind|Gost_avg|Rt_avg|Ds_avg""",
}


@pytest.mark.parametrize("role", ROLES)
def test_roles(role):
    names = [name.strip() for name in ROLES[role].split("|")]
    assert {name: describe(name).role for name in names} == dict.fromkeys(names, role)


def test_heights_and_levels():
    expected = {
        "Spd80mN": (80, None),
        "Spd60mW": (60, None),
        "WS_80": (80, None),
        "u100": (100, None),
        "u_850": (None, 850),
        "wind_speed_850hPa": (None, 850),
        "Mast - 92.1m Wind Direction Mean": (92.1, None),
        "Speed 100 ft": (30.48, None),
        "WS50m_m/s": (50, None),
        "Avg_Windspeed1": (None, None),
        "Wind speed 10 min": (None, None),
        "Ch12_Anem___Avg_m/s": (None, None),
        "sfcWind": (10, None),
    }
    assert {name: (describe(name).height_m, describe(name).level_hpa) for name in expected} == expected


def test_units():
    expected = {
        "wind_speed_10m (mp/h)": "mph",
        "speed_kts": "knots",
        "ws_kmh": "km/h",
        "Spd_80m_W": None,
        "Power_W": "W",
        "Power (K W)": "kW",
        "Power (M W)": "MW",
        "WTUR_W": None,
        "ActivePowerMW": "MW",
        "Temp (deg F)": "°F",
        "Wind Dir (10s deg)": "tens of degrees",
    }
    assert {name: describe(name).unit for name in expected} == expected


def test_turbines_in_names():
    expected = {
        "WTG01_WindSpeed_avg": "WTG01",
        "T1 Power (kW)": "T1",
        "Power [kW] Turbine 12": "Turbine 12",
        "wtc_AcWindSp_mean;T07": "T07",
        "R80711_P_avg": "R80711",
        "Kelmarsh 1 Wind speed (m/s)": "Kelmarsh 1",
        "WTG03_Grid Production Power Avg. (7)": "WTG03",
        "ws_2": "2",
        "Wind speed (m/s)": None,
    }
    assert {name: turbine_in(name) for name in expected} == expected
