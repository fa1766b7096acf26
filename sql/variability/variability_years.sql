-- One row per series and whole calendar year: one that the record spans from January to December and that reaches
-- min_coverage. Its mean weights the months by their length, so that a gap does not bring the bias of its season.
-- :n_filled_months: Months with under a quarter of their data, which take that calendar month's mean in the other years.
-- :deviation_pct: The year's mean over the mean of all the series' whole years, less 1, %.
with months as (
    select
        series,
        year(month)::integer as year,
        month(month) as calendar_month,
        coverage,
        if(coverage >= 0.25, mean_speed_ms, null) as speed_ms
    from monthly
),

usual as (
    select
        series,
        calendar_month,
        avg(speed_ms) as speed_ms,
        min(year) filter (where months.speed_ms is not null) as first_year,
        max(year) filter (where months.speed_ms is not null) as last_year
    from months
    group by series, calendar_month
),

slots as (
    select
        series,
        calendar_month,
        speed_ms,
        unnest(generate_series(spans.first_year, spans.last_year))::integer as year
    from (
        select
            series,
            calendar_month,
            speed_ms,
            min(first_year + (calendar_month > 1)::integer) over (partition by series) as first_year,
            max(last_year - (calendar_month < 12)::integer) over (partition by series) as last_year
        from usual
    ) as spans
    where speed_ms is not null
),

years as (
    select
        slots.series,
        slots.year,
        weighted_mean(coalesce(m.coverage, 0), day(last_day(make_date(slots.year, slots.calendar_month, 1)))) as coverage,
        weighted_mean(coalesce(m.speed_ms, slots.speed_ms), day(last_day(make_date(slots.year, slots.calendar_month, 1))))
            as mean_speed_ms,
        12 - count(m.speed_ms) as n_filled_months
    from slots
    left join months as m on slots.series = m.series and slots.year = m.year and slots.calendar_month = m.calendar_month
    group by slots.series, slots.year
    having count(*) = 12
)

select
    y.*,
    finite(100 * (y.mean_speed_ms / avg(y.mean_speed_ms) over (partition by y.series) - 1)) as deviation_pct
from years as y
inner join series as s on y.series = s.series
left join site_settings as c on s.site = c.site
where y.coverage >= s.min_coverage - 1e-9
    and y.year between coalesce(c.variability_first_year, y.year) and coalesce(c.variability_last_year, y.year)
