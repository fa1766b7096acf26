-- One row per turbine with a rating and some output: whether its power bears the rating out. A true rating has many
-- readings just below it and next to none just above. Output that runs on through it, or lies mostly above it, shows a
-- rating that is too low; so the checks use the usual full output instead, unless no turbine is that large.
-- :rating_fault: too_low, too_high (output never reaches a tenth of it, although there is wind), or NULL.
with counts as (
    select
        s.site,
        s.series,
        s.series_id,
        s.rated_kw,
        s.peak_kw,
        count(*) as n,
        count(*) filter (where r.power_kw > 0.85 * s.rated_kw and r.power_kw <= 1.1 * s.rated_kw) as n_at,
        count(*) filter (where r.power_kw > 1.1 * s.rated_kw and r.power_kw <= 1.25 * s.rated_kw) as n_just_above,
        count(*) filter (where r.power_kw > 1.25 * s.rated_kw) as n_far_above,
        count(*) filter (where r.speed_ms >= 8) as n_windy
    from readings as r
    inner join series as s on r.series_id = s.series_id
    where s.kind = 'turbine' and s.rated_kw is not null and r.power_kw > 0 and usable(given_bits(r.flag_bits), 'power')
    group by s.site, s.series, s.series_id, s.rated_kw, s.peak_kw
)

select
    site,
    series,
    rated_kw,
    peak_kw,
    case
        when n_just_above >= greatest(3, 0.15 * n_at) or n_far_above > 0.5 * n then 'too_low'
        when peak_kw < 0.1 * rated_kw and n_windy >= 10 then 'too_high'
    end as rating_fault,
    series_id
from counts
