-- One row per site, turbine type, wind source, month, axis and 0.05 m/s bin: all that the monthly estimates are made
-- from. With the setting energy_sample_hours, a month is that many of its windows, drawn at random.
-- :axis: Which speed is binned: source (the wind source's) or nacelle.
-- :n: Windows in the bin.
-- :n_with_nacelle: Those of them that have a nacelle speed.
with drawn as (
    select w.*
    from energy_windows as w
    inner join site_settings as c on w.site = c.site
    qualify c.energy_sample_hours is null or c.energy_sample_hours >= row_number() over (
        partition by w.site, w.turbine_model, w.wind_source, w.month
        order by if(c.energy_sample_hours is null, null, md5_number(c.energy_sample_seed || date_trunc('hour', w.ts)::varchar))
    )
),

axes as (
    select
        * exclude (speed_ms),
        unnest(['source', 'nacelle']) as axis,
        unnest([speed_ms, nacelle_speed_ms]) as axis_ms
    from drawn
)

select
    site,
    turbine_model,
    wind_source,
    month,
    axis,
    speed_bin(axis_ms) as bin,
    count(*) as n,
    count(nacelle_speed_ms) as n_with_nacelle,
    avg(axis_ms) as mean_speed_ms,
    avg(power_kw) as mean_power_kw
from axes
where axis_ms is not null
group by site, turbine_model, wind_source, month, axis, bin
