"""What each vendor's files state. All the files are made up."""

import pytest

from reading import read
from windetl.readers.series_tables import read_mast, read_point
from windetl.readers.tables.vendors import all_vendors

pytestmark = pytest.mark.fast

# A file, then its one series' first stamp, speed, direction, height and latitude.
FILES = {
    "Ammonit": (
        "Date/time,Low;wind_speed;Avg,Low;wind_speed;Min,Vane;wind_direction;Avg,V;Avg,D1;Avg\n"
        "2020-01-01 03:00:00,36,20,200,12.5,9\n2020-01-01 03:10:00,36,20,200,12.5,9\n\n"
        "[System]\ntimezone=UTC+03:00\nlatitude=52.5\nlongitude=13.4\n[Low]\nsensor_height=40\n[Low;wind_speed]\nunit=km/h",
        ("2020-01-01 00:00", 10, 200, 40, 52.5),
    ),
    "AQ500": (
        "[BOH]\nAQ500 Program version=9\0\nLowest level(LL m)=50\nInterval(m)=5\nData field 3: Speed m/s(LL to HL)\n"
        "Data field 4: Dir degrees(LL to HL)\n[EOH]\n[BOD]\n20200101  0:00,12,7,200\n20200101  0:10,12,7,200\n[EOD]\n",
        ("2020-01-01 00:00", 7, 200, 50, None),
    ),
    "Campbell TOA5": (
        '"TOA5","M"\n"TIMESTAMP","S_60m_WVc(1)","S_60m_WVc(2)","S_60m_WVc(3)","S_60m_WVc(4)"\n'
        '"TS","Deg","Deg","Deg","Deg"\n"","WVc","WVc","WVc","WVc"\n"2020-01-01 00:00:00",7,6.8,200,9\n',
        ("2020-01-01 00:00", 7, 200, 60, None),
    ),
    "DWD current observations": (
        "surface observations;Parameter description;direction_at_10_meters_above_ground;x_at_10_meters_above_ground\n"
        "09001;Unit;Grad;km/h\nDatum;Uhrzeit (UTC);Windrichtung;Windgeschwindigkeit\n"
        "14.03.22;23:00;200;36\n15.03.22;00:00;200;36\n",
        ("2022-03-14 23:00", 10, 200, 10, None),
    ),
    "Kintech": (
        "datetime,F1_WS_100_315_TFCA,F1_WS_100_315_TFCA-Max,A1_WD_97_0_TFCV\n2020-01-01 00:00,7,9,200\n",
        ("2020-01-01 00:00", 7, 200, 100, None),
    ),
    "NOAA ISD": (
        'STATION,DATE,LATITUDE,LONGITUDE,REPORT_TYPE,WND\n1,2020-01-01T00:00:00,60.5,4.7,FM-12,"200,3,N,0099,1"\n'
        '1,2020-01-01T01:00:00,60.5,4.7,FM-12,"999,9,9,9999,9"\n',
        ("2020-01-01 00:00", 9.9, None, None, 60.5),
    ),
    "NRG logger": (
        "Latitude:\t45.1\nLongitude:\t7.2\nTime Zone:\t1\n\nChannel:\t401\nUnits:\tm/s\nHeight:\t60.00\n\nData\n"
        "Timestamp\tCh401_Avg_m/s\tCh401_Min_m/s\tCh12_Avg_V\tCh1_Avg_deg\n2020-01-01 01:00:00\t7\t4\t12\t200\n",
        ("2020-01-01 00:00", 7, 200, 60, 45.1),
    ),
    "Renewables.ninja": (
        '# Renewables.ninja Wind,,\n"# {""params"": {""lat"": ""52.5"""," ""lon"": ""13.4"""," ""height"": ""80""}}"\n'
        "time,local_time,wind_speed\n2020-01-01 00:00,2020-01-01 01:00,7\n2020-01-01 01:00,2020-01-01 02:00,7\n",
        ("2020-01-01 00:00", 7, None, 80, 52.5),
    ),
    "TMY3": (
        '700001,"HILL",WA,-8.0,46.25,-119.1,136\n'
        "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Wdir (degrees),Wspd (m/s),Wspd source,Wspd uncert (code)\n"
        "01/02/1997,01:00,0,200,7,A,7\n01/02/1997,02:00,0,200,7,A,7\n",
        ("1997-01-02 08:00", 7, 200, 10, 46.25),
    ),
    "WindCube": (
        "HeaderLength=2\nAltitudes(m)=\t40\nDate\tTm\tVhm1\tdVh1\tAzim1\tvm1\tdv1\n"
        "02/01/2020 00:00:00\t3\t7\t0.7\t200\t4\t0.6\n",
        ("2020-01-02 00:00", 7, 200, 40, None),
    ),
    "WindFarmer": (
        "Date/Time\tPeak~ws60~Mean\tPeak~ws60~Min\tPeak~wd58~Mean\n2020-01-01 00:00\t7\t4\t200\n",
        ("2020-01-01 00:00", 7, 200, 60, None),
    ),
    "windPRO": (
        "UTC offset [minutes]:\t-210\n\nTimeStamp\tMeanWindSpeedUID_80.0m_1|Mean wind speed|L-1.00|U75.00\t"
        "DirectionUID_80.0m_1|Wind direction|L0.00|U360.00\n2020-01-01 00:00\t7\t200\n",
        ("2020-01-01 03:30", 7, 200, 80, None),
    ),
}


@pytest.mark.parametrize("vendor", FILES)
def test_a_vendor(tmp_path, vendor):
    text, expected = FILES[vendor]
    (tmp_path / "file.txt").write_text(text, encoding="utf-8")
    result = read(tmp_path / "file.txt", read_mast)
    [spec], first = result.series, result.rows.row(0, named=True)
    assert (result["ts"][0], first["speed_ms"], first.get("direction_deg"), spec.height_m, spec.lat) == expected
    assert f"format: {vendor}" in result.load_notes.understood
    assert result.load_notes.rejects == []


def test_vestas_numbers_are_no_part_of_a_name(tmp_path):
    signals = (
        "Ambient WindSpeed Avg.",
        "Ambient WindSpeed StdDev",
        "Grid Production Power Avg.",
        "Blades PitchAngle Avg.",
    )
    names = [f"WT0{n}_{signal} ({10 * n + i})" for n in (1, 2) for i, signal in enumerate(signals)]
    (tmp_path / "v.csv").write_text(f"PCTimeStamp,{','.join(names)}\n2020-01-01 00:00,7,0.5,400,-1,8,0.9,600,2\n")
    result = read(tmp_path / "v.csv")
    assert [(spec.asset, spec.height_m) for spec in result.series] == [("WT01", None), ("WT02", None)]
    assert result.rows.select("speed_sd_ms", "pitch_deg").rows() == [(0.5, -1), (0.9, 2)]


def test_the_manual_lists_every_vendor(request):
    page = (request.config.rootpath / "docs" / "files.md").read_text(encoding="utf-8")
    assert [vendor.name for vendor in all_vendors() if vendor.name not in page] == []


@pytest.mark.parametrize(
    ("place", "is_era5"), [("52.5,-13.25", True), ("52.5,13.42", False), ("44.04218,-95.25", False)]
)
def test_open_meteo_off_the_grid_of_era5(tmp_path, place, is_era5):
    path = tmp_path / "reply.csv"
    path.write_text(
        f"latitude,longitude,utc_offset_seconds\n{place},0\n\ntime,wind_speed_100m (m/s)\n"
        + "".join(f"2020-01-01T0{hour}:00,7\n" for hour in range(6))
    )
    assert ("warning: this is not plain ERA5" in read(path, read_point).assumed) != is_era5


def test_real_replies(shared_data):
    meteo = read(shared_data / "replies" / "open-meteo-44.04N95.20W438m.csv", read_point)
    assert "warning: this is not plain ERA5" in meteo.assumed
    assert (
        "local solar time, taken as UTC+08:00"
        in read(shared_data / "replies" / "power_hourly_lst_2015-2025.csv.gz", read_point).assumed
    )
