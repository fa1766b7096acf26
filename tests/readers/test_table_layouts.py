"""Long, wide and packed layouts, and vendors' exports. All the files are made up."""

import zipfile

import pytest

from reading import read, refusal
from support import stamps, write_csv
from windetl.readers.series_tables import read_mast, read_point

pytestmark = pytest.mark.fast

TIMES = stamps(3)


@pytest.fixture
def save(tmp_path):
    def write(text, name="file.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def pack(tmp_path):
    def write(files):
        with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        return tmp_path / "all.zip"

    return write


def lines(header, *rows, times=TIMES):
    return header + "\n" + "".join(f"{t},{rows[i % len(rows)]}\n" for i, t in enumerate(times))


@pytest.mark.parametrize(
    "header",
    [
        "time,T1_ws,T1_power,T2_ws,T2_power",
        "time,Wind speed T1 (m/s),Power T1 (kW),Wind speed T2 (m/s),Power T2 (kW)",
        ",T1,,T2,\ntime,Wind speed,Power,Wind speed,Power",
        "time,Wind speed,Power,Wind speed,Power\n,T1,T1,T2,T2",
    ],
)
def test_wide(save, header):
    result = read(save(lines(header, "5,100,6,200")))
    assert result.assets == ["T1", "T2"]
    assert (result["speed_ms"], result["power_kw"]) == ([5] * 3 + [6] * 3, [100] * 3 + [200] * 3)


def test_a_zip_of_turbines_and_years_with_other_files(pack):
    header, later = "time,ws,power", stamps(3, start="2021-01-01")
    files = {"T1_2020.csv": lines(header, "5,100"), "T1_2021.csv": lines(header, "6,200", times=later)}
    files |= {"T2/data.csv": lines(header, "7,300"), "readme.txt": "Read me.", "log.csv": lines("time,code", "4")}
    result = read(pack(files))
    assert result.assets == ["T1", "T2"]
    assert result["speed_ms"] == [5] * 3 + [6] * 3 + [7] * 3
    assert "log.csv, readme.txt" in result.assumed


@pytest.mark.parametrize("faulty", [lines("time,ws,power", "5,5,100"), "time,ws,power\nnoon,5,100\n"])
def test_a_faulty_table_in_a_zip_is_not_passed_over(pack, faulty):
    assert "all.zip/T2.csv" in refusal(pack({"T1.csv": lines("time,ws,power", "5,100"), "T2.csv": faulty}))


def test_speed_and_power_in_tables_of_their_own(pack):
    result = read(pack({"wind speed.csv": lines("time,A1,A2", "5,6"), "power.csv": lines("time,A1,A2", "100,200")}))
    assert result.assets == ["A1", "A2"]
    assert result.rows.select("speed_ms", "power_kw").rows() == [(5, 100)] * 3 + [(6, 200)] * 3


def test_one_table_of_a_zip_settles_the_date_order_of_another(pack):
    files = {f"{day}/T1.csv": f"time,ws,power\n{day}/04/2020 10:00,5,100\n" for day in ("03", "13")}
    assert read(pack(files))["ts"] == ["2020-04-03 10:00", "2020-04-13 10:00"]


def test_turbines_that_nothing_tells_apart_are_refused(tmp_path):
    times = [t for t in stamps(20) for _ in range(3)]
    path = write_csv(tmp_path / "t.csv", time=times, kuka=["a", "b", "c"] * 20, ws=[4, 5, 6] * 20, power=100)
    assert "--map turbine=COLUMN" in refusal(path)
    assert read(path, map=("turbine=kuka",)).assets == ["a", "b", "c"]
    assert "--turbine cannot apply" in refusal(path, map=("turbine=kuka",), turbine="T1")


def test_exact_duplicates_are_kept(save):
    assert read(save(lines("time,ws,power", "5,100", times=stamps(30) * 2))).rows.height == 60


def test_missing_columns_and_map(save):
    path = save(lines("time,ws,Sähkö", "5,100"))
    assert "--map power=COLUMN" in refusal(path)
    assert read(path, map=("power=sähkö",))["power_kw"] == [100] * 3
    assert "power_kw" not in read(path, map=("power=none",)).rows.columns
    assert "has no column 'P'" in refusal(path, map=("power=P",))
    assert "needs ROLE=COLUMN" in refusal(path, map=("watts=P",))


def test_units_are_checked_against_the_values(save):
    result = read(save(lines("time,ws,power,temperature,pressure", "9,1500000,283.15,101300")))
    assert result.rows.select("power_kw", "temperature_c", "pressure_hpa").row(0) == pytest.approx((1500, 10, 1013))
    assert read(save(lines("time,ws,power", "9,1.5")))["power_kw"][0] == 1500
    assert read(save(lines("time,ws,power", "9,4.5")), rated_kw=6)["power_kw"][0] == 4.5
    assert read(save(lines("time,ws,power", "2,1.5")))["power_kw"][0] == 1.5
    assert "--power-unit" in refusal(save(lines("time,ws,power (kW)", "9,1500000")))
    assert "--speed-unit" in refusal(save(lines("time,ws,power", "36,1500")))
    assert read(save(lines("time,ws,power", "36,1500")), speed_unit="km/h")["speed_ms"][0] == pytest.approx(10)
    assert "direction_deg" not in read(save(lines("time,ws,power,wdir", "9,100,-8", "9,100,7", "9,100,1"))).rows


def test_energy_gives_power_unless_it_is_a_counter(save):
    assert read(save(lines("time,ws,Energy (kWh)", "9,100", "8,50", "9,100")))["power_kw"] == [600, 300, 600]
    assert "not the energy of each" in refusal(save(lines("time,ws,Energy (kWh)", "9,100", "8,150", "9,250")))


def test_names_stay_text(save):
    name = "'; drop table loads; --<b>"
    result = read(save(lines("time,turbine,^.*$,*,ws", f'"{name}",100,1,5')), map=("power=^.*$",))
    assert (result.assets, result["power_kw"]) == ([name], [100] * 3)


def test_greenbyte(save):
    header = (
        "# This file was exported by Greenbyte at 2022-01-27 10:33:05.\n#\n# Turbine: Moor 3\n# Turbine type: X 92\n"
        "# Time zone: Europe/Oslo\n# Time interval: 2020-01-01 00:00:00 - 2021-01-01 00:00:00 (366 days)\n#\n"
        '# Date and time,Wind speed Sensor 1 (m/s),"Wind speed, Maximum (m/s)",Wind speed (m/s),Energy Export (kWh),'
        "Potential power default PC (kW),Power (kW),Nacelle temperature (°C),Nacelle ambient temperature (°C)"
    )
    result = read(save(lines(header, ",".join(["NaN"] * 8), "1,2,7,4,5,600,30,8", "1,2,7,4,5,600,30,8")))
    assert (result.assets, result["ts"][0]) == (["Moor 3"], "2019-12-31 23:00")
    assert result.rows.select("speed_ms", "power_kw", "temperature_c").rows() == [(None,) * 3] + [(7, 600, 8)] * 2


def test_toa5_takes_units_and_statistics_from_their_rows(save):
    header = (
        '"TOA5","Hill","CR1000","1","Std","CPU:x","2","Ten"\n"TIMESTAMP","RECORD","WS_A","WS_B","WindDir"\n'
        '"TS","RN","miles/hour","miles/hour","Deg"\n"","","Avg","Max","WVc"'
    )
    result = read(save(lines(header, "1,10,20,90", '2,"NAN",20,90')), read_mast)
    assert (result.assets, result["speed_ms"][:2]) == (["WS_A"], [pytest.approx(4.4704), None])
    assert "--stamp end" in result.assumed


def test_nrg_channel_blocks(save):
    blocks = "".join(
        f"Channel #\t{n}\nType\t1\nDescription\tNRG\nHeight\t{height}\nUnits\t{unit}\n\n"
        for n, height, unit in ((1, "60 m", "m/s"), (2, "40 m", "m/s"), (7, "58 m", "deg"))
    )
    body = lines("Date & Time Stamp,CH1Avg,CH1SD,CH2Avg,CH7Avg", "8,1,7,90").replace(",", "\t")
    result = read(
        save(f"SDR\t7\nLatitude\tN 044° 30.000'\nLongitude\tW 073° 12.000'\nTime offset (hrs)\t-5\n\n{blocks}{body}"),
        read_mast,
    )
    assert [(s.asset, s.height_m, s.lat, s.lon) for s in result.series] == [
        ("CH1Avg", 60, 44.5, -73.2),
        ("CH2Avg", 40, 44.5, -73.2),
    ]
    assert (result["ts"][0], result["direction_deg"][0]) == ("2020-01-01 05:00", 90)


def test_open_meteo(save):
    text = (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "53.5,-9.9,11.0,7200,Europe/Berlin,GMT+2\n\n"
        "time,wind_speed_100m (km/h),wind_direction_100m (°),wind_gusts_10m (km/h),temperature_2m (°C),rain (mm)\n"
        "2023-01-01T02:00,36,200,50,4,0\n2023-01-01T03:00,18,210,50,4,0\n\n"
        "time,wind_speed_10m_max (km/h)\n2023-01-01,70\n"
    )
    result = read(save(text), read_point)
    assert [(s.lat, s.lon, s.height_m) for s in result.series] == [(53.5, -9.9, 100)]
    assert (result["ts"], result["speed_ms"]) == (["2023-01-01 00:00", "2023-01-01 01:00"], pytest.approx([10, 5]))
    overridden = read(save(text), read_point, lat=1, lon=2, tz="UTC")
    assert (overridden.series[0].lat, overridden["ts"][0]) == (1, "2023-01-01 02:00")


def test_nasa_power_hours_are_in_solar_time(save):
    text = (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data\nDates: 01/01/2020 through 01/01/2020 in LST\n"
        "Location: Latitude  -38.9   Longitude 146.3\n-END HEADER-\nYEAR,MO,DY,HR,WS50M,PS\n"
        "2020,1,1,10,7.5,100.2\n2020,1,1,11,-999,100.2\n"
    )
    result = read(save(text), read_point)
    assert (result["ts"][0], result["speed_ms"]) == ("2020-01-01 00:00", [7.5, None])
    assert result["pressure_hpa"][0] == pytest.approx(1002)


def test_vortex(save):
    text = (
        "Lat=52.10  Lon=-4.30  Hub-Height=100  Timezone=01.0   ASL-Height(avg. 3km-grid)=12\nVORTEX - at 3km\n\n"
        "YYYYMMDD HHMM  M(m/s) D(deg)  T(C)  PRE(hPa)\n20200101 0100  7.5  200  5.1  1001.0\n"
        "20200101 0200  8.5  200  5.1  1001.0\n"
    )
    result = read(save(text), read_point)
    assert [(s.lat, s.lon, s.height_m) for s in result.series] == [(52.1, -4.3, 100)]
    assert result.rows.select("speed_ms", "direction_deg", "temperature_c", "pressure_hpa").row(0) == (
        7.5,
        200,
        5.1,
        1001,
    )
    assert result["ts"][0] == "2020-01-01 00:00"


def test_ensemble_members_are_series_of_their_own(save):
    result = read(save(lines("time,number,u10,v10", "0,3,4", "1,6,8", times=sorted(TIMES * 2))), read_point)
    assert ([s.member for s in result.series], result["speed_ms"]) == ([0, 1], [5] * 3 + [10] * 3)


def test_compass_points_a_bar_in_the_header_and_a_footer(save):
    result = read(save(lines("time,Wind speed | (m/s),Wind dir", "5,NNE", "5,W", "5,N") + "\nBy X, 2024"), read_mast)
    assert result["direction_deg"] == [22.5, 270, 0]


def test_a_node_for_each_position(save):
    rows = ["3,4,50,1", "6,8,50.25,359"]
    path = save(lines("valid_time,u100,v100,latitude,longitude", *rows, times=sorted(stamps(2, 60) * 2)))
    result = read(path, read_point)
    assert [(s.lat, s.lon) for s in result.series] == [(50, 1), (50.25, -1)]
    assert result["speed_ms"] == [5, 5, 10, 10]
    assert result["direction_deg"][0] == pytest.approx(216.87, abs=0.01)


def test_unplaced_tables_of_one_period_are_different_nodes(pack):
    files = {f"{node}.csv": lines("time,WS50m", "5") for node in ("NE", "SW")}
    assert read(pack(files), read_point).assets == ["NE", "SW"]


@pytest.mark.parametrize(
    ("text", "speed", "direction", "first"),
    [
        (
            "#YY  MM DD hh mm WDIR WSPD GST   PRES\n#yr  mo dy hr mn degT m/s  m/s    hPa\n"
            "2020 01 02 00 50 120  6.5  8.0 1013.0\n2020 01 02 01 50 999 99.0 99.0 9999.0\n",
            6.5,
            120,
            "2020-01-02 00:50",
        ),
        (
            "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n  691;2020010200;   10;   6.5; 120;eor\n"
            "  691;2020010201;   10;-999;-999;eor\n",
            6.5,
            120,
            "2020-01-02 00:00",
        ),
        (
            "# KNMI\n# STN,YYYYMMDD,   HH,   DD,   FH,   FF\n\n  260,20200102,    1,  120,   65,   70\n"
            "  260,20200102,    2,  990,     ,   70\n",
            6.5,
            120,
            "2020-01-02 00:00",
        ),
        (
            "Station Name: HILL\nwdsp:  -  Mean Wind Speed (kt)\n\ndate,ind,wdsp,ind,wddir\n"
            "02-jan-2020 00:00,2,10,2,120\n02-jan-2020 01:00,2, ,2, \n",
            5.1444,
            120,
            "2020-01-02 00:00",
        ),
        ("date time ws dir\n2020-01-02 00:00 6.5 120\n2020-01-02 01:00 NaN NaN\n", 6.5, 120, "2020-01-02 00:00"),
        ("time ws dir\n2020-01-02 00:00 6.5 120\n2020-01-02 01:00 NaN NaN\n", 6.5, 120, "2020-01-02 00:00"),
    ],
)
def test_weather_stations(save, text, speed, direction, first):
    result = read(save(text), read_mast)
    assert result["speed_ms"] == [pytest.approx(speed, abs=1e-4), None]
    assert (result["direction_deg"], result["ts"][0]) == ([direction, None], first)


def test_a_lidar_with_a_row_for_each_height(save):
    result = read(save(lines("time,height,wind speed", "40,5", "80,6", times=sorted(TIMES * 2))), read_mast)
    assert [(s.asset, s.height_m) for s in result.series] == [("wind speed 40m", 40), ("wind speed 80m", 80)]
