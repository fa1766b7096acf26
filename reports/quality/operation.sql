-- Power against speed for the four turbines with most flags on their curve, one point per cause and small cell.
with worst as (
    select s.series_id, s.label, s.peak_kw
    from site_series as s
    left join flag_counts as f on s.series = f.series and f.flag in ('no_power', 'curtailed', 'off_curve', 'icing_power')
    where s.site = $site and s.kind = 'turbine' and s.peak_kw is not null
    group by all
    order by sum(f.share_pct) desc nulls last, s.label
    limit 4
)

select distinct
    w.label,
    case
        when usable(r.flag_bits, 'curve') then 'normal'
        when not usable(r.flag_bits, 'speed') or not usable(r.flag_bits, 'power') then 'bad reading'
        when r.flag_bits & flag_bit('no_power') != 0 then 'stopped'
        when r.flag_bits & flag_bit('curtailed') != 0 then 'curtailed'
        when r.flag_bits & flag_bit('icing_power') != 0 then 'iced blades'
        else 'off the curve'
    end as state,
    round(r.speed_ms * 5) / 5 as speed_ms,
    round(r.power_kw / w.peak_kw * 80) * w.peak_kw / 80 as power_kw
from readings as r
inner join worst as w on r.series_id = w.series_id
where r.speed_ms between 0 and 35 and r.power_kw between -0.1 * w.peak_kw and 1.25 * w.peak_kw
order by all
