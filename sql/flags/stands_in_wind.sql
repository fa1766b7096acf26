-- Whether a turbine gives nothing in wind that it should run in.
create macro stands_in_wind(load_share, power_kw, wind_ms, good_wind_ms, cut_out_ms) as
coalesce(load_share <= idle_share(), power_kw <= 0, false) and wind_ms >= good_wind_ms and wind_ms < cut_out_ms
