-- One row per turbine of a farm whose power is on the wrong scale, in all its record or in some months. At moderate wind and
-- at its highest alike it is a fraction of what it should be, as when a file gives the energy of each interval.
-- :ratio: Its power over what it should be.
-- :is_whole: Whether that holds for the whole record, against the rating. Otherwise it is against the other months.
-- :first_month: First month that is out.
-- :last_month: Last month that is out.
with months as (
    select
        m.site,
        m.asset,
        m.turbine_id,
        m.step_s,
        m.rated_kw,
        m.peak_kw,
        date_trunc('month', r.ts)::date as month,
        -- The power that the wind would give if the curve were a cube. A limit is passed over, as it leaves lower power alone.
        sum(r.power_kw) filter (where is_moderate(r.speed_ms, r.flag_bits))
        / sum(pow(r.speed_ms, 3)) filter (where is_moderate(r.speed_ms, r.flag_bits)) as response,
        count(*) filter (where is_moderate(r.speed_ms, r.flag_bits)) * m.step_s / 3600 as moderate_h,
        count(*) filter (where r.speed_ms >= full_power_ms()) as n_windy,
        count(*) filter (where r.flag_bits & flag_bit('curtailed') != 0) as n_held,
        max(r.power_kw) as top_kw
    from readings as r
    inner join farm_members as m on r.series_id = m.series_id
    where r.power_kw > 0 and r.ts >= m.first_ts and usable(r.flag_bits, 'speed') and usable(given_bits(r.flag_bits), 'power')
        and r.flag_bits & flag_bit('power_stuck') = 0
    group by m.site, m.asset, m.turbine_id, m.step_s, m.rated_kw, m.peak_kw, month
),

against_months as (
    select
        *,
        response / quantile_disc(response, 0.9) over turbine as ratio,
        top_kw / quantile_disc(top_kw, 0.9) over turbine as top_ratio
    from months
    where moderate_h >= least_moderate_hours()
    window turbine as (partition by turbine_id)
)

select site, asset, step_s, median(ratio) as ratio, false as is_whole, min(month) as first_month, max(month) as last_month
from against_months
where is_wrong_scale(against_months.ratio, step_s) and top_ratio < 2 * against_months.ratio
group by site, asset, step_s
union all
select site, asset, step_s, peak_kw / rated_kw, true, min(month), max(month)
from months
group by site, asset, step_s, peak_kw, rated_kw
having is_wrong_scale(peak_kw / rated_kw, step_s) and sum(n_windy) >= least_windy_readings() and sum(n_held) < sum(n_windy) / 2
