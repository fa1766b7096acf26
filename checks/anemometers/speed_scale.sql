-- Measured wind that is far from that of every reanalysis, as when its unit is wrong. The height between them is allowed
-- the shear exponent, from 0.05 to 0.3, that brings them nearest. A turbine that reaches half its power at a usual speed
-- is taken at its word.
with means as (
    select
        t.site,
        any_value(ln(coalesce(nullif(t.height_m, 0), if(t.kind = 'mast', 50, 90)) / coalesce(nullif(s.height_m, 0), 50))) as rise,
        avg(r.speed_ms) as reference_ms
    from yield_targets as t
    inner join yield_references as y on t.site = y.site and y.rank = 1
    inner join stored_series as s on y.series_id = s.series_id and s.level_hpa is null
    inner join clean_readings as r on y.series_id = r.series_id and r.ts between t.first_ts and t.last_ts
    group by t.site, y.series_id
    having reference_ms > 0
),

ratios as (
    select
        m.site,
        any_value(f.fit.measured_ms) as measured_ms,
        median(f.fit.measured_ms / m.reference_ms / exp(0.14 * m.rise)) as ratio
    from means as m
    inner join yield_fit as f on m.site = f.site
    group by m.site
    having
        min(f.fit.measured_ms / m.reference_ms / exp(greatest(0.05 * m.rise, 0.3 * m.rise))) > most_speed_ratio()
        or max(f.fit.measured_ms / m.reference_ms / exp(least(0.05 * m.rise, 0.3 * m.rise))) < least_speed_ratio()
),

half_power as (
    select t.site, avg(r.speed_ms) as speed_ms
    from clean_readings as r
    inner join stored_series as s on r.series_id = s.series_id
    inner join (select * from yield_targets semi join ratios using (site)) as t on s.series_id = t.series_id
    where r.power_kw between 0.4 * s.peak_kw and 0.6 * s.peak_kw
    group by t.site
),

-- The wind is too high if it was logged in such a unit, and too low if it was converted from one without need.
doubts as (
    select
        ratios.*,
        units.unit,
        if(units.unit = 'km/h', units.unit, 'knots or mph') as alike,
        pow(units.in_unit, sign(ratios.ratio - 1)) as factor
    from ratios
    cross join (values ('knots', 1.94384), ('mph', 2.23694), ('km/h', 3.6)) as units (unit, in_unit)
    anti join half_power as h on ratios.site = h.site and h.speed_ms between 6 and 12
    qualify row_number() over (partition by ratios.site order by abs(ln(ratios.ratio / factor))) = 1
),

effects as (
    select
        d.site,
        finite(100 * sum(b.n * curve_kw(b.curve, b.speed_ms / d.factor)) / sum(b.n * curve_kw(b.curve, b.speed_ms)) - 100)
            as effect_pct
    from doubts as d
    inner join mast_speed_bins as b on d.site = b.site
    group by d.site
)

select
    d.site,
    'warning' as severity,
    concat(
        'The unit of the wind may be wrong. The measured mean, ', in_decimals(d.measured_ms, 1), ' m/s, is ',
        in_decimals(d.ratio, 2), ' times that of the reanalysis at its height. ',
        'Few sites differ so much, but speeds ',
        if(d.ratio > 1, 'in ' || d.alike || ' that were read as m/s', 'in m/s that were read as ' || d.alike), ' would.',
        ' With ' || d.unit || ' put right, P50 is about '
        || in_decimals(abs(e.effect_pct), 0) || if(e.effect_pct > 0, '% higher.', '% lower.')
    ) as message,
    concat(
        'Check the logger''s unit and the heights. If the unit is wrong, load the files again with `--speed-unit ',
        if(d.ratio > 1, d.unit, 'm/s'), '`, or whichever it is.'
    ) as remedy,
    e.effect_pct
from doubts as d
left join effects as e on d.site = e.site
