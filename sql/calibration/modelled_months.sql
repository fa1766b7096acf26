-- One row per site, turbine or farm, model series, method and month: modelled and measured power over shared windows.
-- :n: Shared windows with measured power.
-- :complete: Whether the shared windows cover enough of the month for it to count.
select
    m.site,
    m.target,
    m.reference,
    m.method,
    date_trunc('month', m.ts + to_seconds(m.step_s // 2))::date as month,
    count(*) as n,
    sum(m.step_s) >= any_value(c.min_coverage) * 86400 * day(last_day(month)) as complete,
    avg(m.modelled_kw) as modelled_kw,
    avg(m.measured_kw) as measured_kw,
    count(m.normal_power_kw) as n_normal,
    avg(m.normal_power_kw) as normal_power_kw,
    avg(m.modelled_kw) filter (where m.normal_power_kw is not null) as modelled_normal_kw
from modelled_power as m
inner join site_settings as c on m.site = c.site
group by 1, 2, 3, 4, 5
