-- One row per site with measured wind: the wind class and turbulence category of IEC 61400-1 that its data indicate.
-- Wakes, the inflow angle and tropical cyclones are not covered.
-- :series: The mast's leading sensor, else the farm.
-- :hub_height_m: Height that the class is for, m: the hub's, else that of the measurements.
-- :mean_speed_ms: Long-term mean wind there, m/s.
-- :fifty_year_ms: Fifty-year 10-minute wind there, by Gumbel's distribution, m/s.
-- :turbine_class: The lightest class that holds both; S where none does.
-- :upper_class: The same at the upper end of the fifty-year wind's interval.
-- :class_reason: Why there is no class.
-- :turbulence_series: The sensor with standard deviations that is nearest the leading one.
-- :from_ms: Lowest speed at which the turbulence is judged, m/s.
-- :to_ms: Highest speed at which the turbulence is judged, m/s.
-- :needed_iref: The least reference intensity that holds in every bin between them with enough readings.
-- :worst_bin_ms: The bin that needs it, m/s.
-- :category: The lightest category that has it; S where none does.
-- :category_reason: Why there is no category.
with winds as (
    select
        s.*,
        if(e.speed_ms is null, w.hub_speed_ms, coalesce(w.hub_speed_ms, f.mean_speed_ms)) as mean_ms,
        e.speed_ms,
        e.low_ms,
        e.high_ms,
        case
            when e.speed_ms is not null then null
            when s.site not in (select site from yield_references where step_s <= longest_extreme_step_s())
                then 'that needs a long reanalysis with a reading at least every six hours, and the site has none'
            when s.step_s > 3600 then 'the measurements are means of over an hour, which miss the storms'
            when s.shear_factor is null then 'the wind cannot be taken to the hub without two known heights, or a set exponent'
            when f.site is null
                then concat(
                    'the measurements share under ', least_storm_months(), ' complete months with a reanalysis, and ',
                    'an uncorrected one is too low in storms'
                )
            when f.r < least_storm_r() then 'no reanalysis follows the site: the best correlation is ' || in_decimals(f.r, 2)
            else concat(f.label, ' cannot serve: ', x.reason)
        end as class_reason
    from conditions_sources as s
    left join storm_fit as f on s.site = f.site
    left join reference_extreme_records as x on f.series = x.series
    left join site_extremes as e on s.site = e.site and e.method = 'gumbel' and e.return_years = 50
    left join long_term_wind as w on s.series = w.series
),

classes as (
    select
        w.site,
        coalesce(arg_min(l.name, l.vref_ms) filter (where l.vref_ms >= w.speed_ms), 'S') as turbine_class,
        coalesce(arg_min(l.name, l.vref_ms) filter (where l.vref_ms >= w.high_ms), 'S') as upper_class,
        min(l.vave_ms) filter (where l.vref_ms >= w.speed_ms) as vave_ms
    from winds as w
    left join iec_definitions as l on w.mean_ms <= l.vave_ms
    where w.speed_ms is not null
    group by w.site
),

-- Without a standard class, the speeds of all of them are judged.
ranges as (
    select
        w.site,
        c.turbulence_from_vave * coalesce(classes.vave_ms, (select min(vave_ms) from iec_definitions)) as from_ms,
        c.turbulence_to_vave * coalesce(classes.vave_ms, (select max(vave_ms) from iec_definitions)) as to_ms,
        c.turbulence_least_count as least_n,
        c.remote_sensing
    from winds as w
    inner join site_settings as c on w.site = c.site
    left join classes on w.site = classes.site
),

sensors as (
    select
        m.site,
        m.series,
        sum(t.n * s.step_s) / 86400 as windy_days,
        any_value(s.step_s) as step_s,
        count(*) filter (where t.speed_bin_ms between r.from_ms and r.to_ms and t.n >= r.least_n) as n_bins,
        max({ 'iref': t.needed_iref, 'bin': t.speed_bin_ms })
        filter (where t.speed_bin_ms between r.from_ms and r.to_ms and t.n >= r.least_n) as worst
    from turbulence as t
    inner join mast_anemometers as m on t.series = m.series
    inner join stored_series as s on m.series_id = s.series_id
    inner join ranges as r on m.site = r.site
    inner join winds as w on m.site = w.site
    group by m.site, m.series, m.is_lead, m.height_m, w.height_m
    qualify row_number() over (partition by m.site order by m.is_lead desc, abs(m.height_m - w.height_m), m.series) = 1
),

vanes as (
    select site, count(distinct attributes['direction_column']) as n_vanes, count(*) as n_speeds from series
    where kind = 'mast'
    group by site
),

judged as (
    select
        w.*,
        t.series as turbulence_series,
        t.worst,
        r.from_ms,
        r.to_ms,
        case
            when w.kind = 'farm' then 'nacelle anemometers stand behind the rotors, whose turbulence they measure'
            when t.series is null then 'the files hold no standard deviation of the speed'
            when coalesce(r.remote_sensing, v.n_vanes >= 6 and v.n_vanes = v.n_speeds)
                then 'a lidar or sodar averages over a volume, so its turbulence is not that of the cups that the limits are for'
            when t.step_s != 600 then 'the limits are for 10-minute readings, and these are of ' || in_steps(t.step_s)
            when t.windy_days < least_turbulence_days()
                then concat(
                    'there are ', in_days(t.windy_days), ' of turbulence readings, and ', least_turbulence_days(), ' are needed'
                )
            when t.n_bins < 3 then 'too few readings lie at the speeds that are judged'
        end as category_reason
    from winds as w
    inner join ranges as r on w.site = r.site
    left join sensors as t on w.site = t.site
    left join vanes as v on w.site = v.site
)

select
    j.site,
    j.series,
    j.hub_height_m,
    j.mean_ms as mean_speed_ms,
    j.speed_ms as fifty_year_ms,
    j.low_ms,
    j.high_ms,
    classes.turbine_class,
    classes.upper_class,
    j.class_reason,
    j.turbulence_series,
    j.from_ms,
    j.to_ms,
    if(j.category_reason is null, j.worst.iref, null) as needed_iref,
    if(j.category_reason is null, j.worst.bin, null) as worst_bin_ms,
    case
        when j.category_reason is null
            then coalesce((select arg_min(name, iref) from iec_definitions where iref >= j.worst.iref), 'S')
    end as category,
    j.category_reason
from judged as j
left join classes on j.site = classes.site
