-- One row per series with ten whole years, method and return period: the speed, at the series' own height and step, that
-- is exceeded once in that time. A reanalysis is too low in storms: for a site, see site_extremes. For a series that is
-- absent, see extreme_records.
-- :method: gumbel, on the maxima of the whole years; or peaks, on their storms above a threshold.
-- :speed_ms: The return level, m/s.
-- :n: Years or storms that were fitted.
-- :scale_ms: Gumbel's scale, or the mean excess over the threshold, m/s.
with records as (
    select e.*, s.series_id from extreme_records as e
    inner join series as s on e.series = s.series
    where e.reason is null
),

years as (
    select series_id, unnest(years) as year, 0.45 * list_median(maxima_ms) as least_ms from records
),

-- No threshold lies as low as this, so the lighter wind need not be handed over.
storms as (
    select r.series_id, list(epoch(r.ts)) as seconds, list(r.speed_ms) as speeds
    from clean_readings as r
    inner join years as y on r.series_id = y.series_id and year(r.ts) = y.year
    where r.speed_ms > y.least_ms
    group by r.series_id
),

levels as (
    select series, 'gumbel' as method, unnest(fit_gumbel(maxima_ms)) as level from records
    union all
    select e.series, 'peaks', unnest(fit_peaks(storms.seconds, storms.speeds, e.n_years))
    from records as e
    inner join storms on e.series_id = storms.series_id
)

select series, method, unnest(level) from levels
