-- One row per site and reference of clock_summary: the median over the sensors of its lags by season.
-- :reference: Label of the reference.
-- :n_months: Months judged.
-- :lag_min: Median lag, minutes. Positive: the stamps are late.
-- :n_faulty: Sensors whose clock is wrong against it.
-- :n_series: Sensors judged.
-- :is_judged: Whether the months are enough to judge by.
select
    c.site,
    r.label as reference,
    max(c.n_months) as n_months,
    median(c.lag_min) as lag_min,
    median(c.winter_lag_min) as winter_lag_min,
    median(c.summer_lag_min) as summer_lag_min,
    median(c.scatter_min) as scatter_min,
    count(c.clock_fault) as n_faulty,
    count(*) as n_series,
    max(c.n_months) >= least_clock_months() as is_judged
from clock_summary as c
inner join site_series as r on c.site = r.site and c.reference = r.series
group by c.site, r.label
