-- One row per site, turbine type, wind source, method and month: the power estimated from the month's wind, beside the
-- measured. A method that cannot estimate every month has one row, with no month and the reason.
-- :method: The method, as in energy_method_definitions.
-- :estimated_kw: Estimated mean power of all the turbines of the type, kW.
-- :estimated_mwh: The same over all the hours of the month, MWh.
-- :measured_mwh: Measured mean power over all the hours of the month, MWh.
-- :error_pct: Estimated over measured, less 1, %. NULL where the measured is under 1% of full power.
with listed as (
    select
        site,
        turbine_model,
        wind_source,
        list(month order by month, axis, bin) as months,
        list([mean_speed_ms, mean_power_kw, n, n_with_nacelle, (axis = 'nacelle')::double] order by month, axis, bin) as bins
    from energy_histogram
    group by site, turbine_model, wind_source
),

estimated as (
    select
        s.site,
        s.turbine_model,
        s.wind_source,
        s.turbines.full_kw,
        unnest(estimate_monthly_power(
            coalesce(listed.months, []), coalesce(listed.bins, []),
            coalesce(s.turbines.curve_speeds_ms, []), coalesce(s.turbines.curve_powers_kw, []),
            struct_pack(s.step_s, s.is_at_hub, s.is_averaged, is_nacelle := s.kind = 'nacelle')
        )) as e
    from energy_sources as s
    left join listed on s.site = listed.site and s.turbine_model = listed.turbine_model and s.wind_source = listed.wind_source
)

select
    site,
    turbine_model,
    wind_source,
    e.method,
    e.month,
    e.estimated_kw,
    e.measured_kw,
    e.estimated_kw * 0.024 * day(last_day(e.month)) as estimated_mwh,
    e.measured_kw * 0.024 * day(last_day(e.month)) as measured_mwh,
    if(e.measured_kw > greatest(0.01 * full_kw, 0), 100 * (e.estimated_kw / e.measured_kw - 1), null) as error_pct,
    e.reason
from estimated
