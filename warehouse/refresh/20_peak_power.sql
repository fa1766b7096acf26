-- Finds each turbine's usual full output, which stands in for an unknown rating in thresholds and weights.
-- Runs after: measurements

update stored_series set peak_kw = peaks.peak_kw
from (
    select
        series_id,
        min(power_kw) as peak_kw
    from (
        select
            series_id,
            power_kw,
            sum(n) over (partition by series_id order by power_kw) / sum(n) over (partition by series_id) as share
        from (
            select
                r.series_id,
                round(r.power_kw, if(r.power_kw < 100, 1, 0)) as power_kw,
                count(*) as n
            from readings as r
            inner join series as s on r.series_id = s.series_id
            where s.site = $site and s.kind = 'turbine' and r.power_kw > 0
            group by all
        )
    )
    where share >= 0.999
    group by series_id
) as peaks
where stored_series.series_id = peaks.series_id;
