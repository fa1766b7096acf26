-- How often the measured and the modelled power fall in each twentieth of full power.
select
    r.label as reference,
    c.rank = 1 as is_best_model,
    h.method,
    h.from_pct + 2.5 as load_pct,
    h.measured_pct,
    h.modelled_pct,
    h.modelled_pct - h.measured_pct as difference_pct
from lead_power_histogram as h
inner join recommended_calibration as c on h.site = c.site and h.target = c.target and h.reference = c.reference
inner join site_series as r on h.site = r.site and h.reference = r.series
where h.site = $site and c.rank <= most_shown_series()
order by c.rank, list_position(['slope', 'mean', 'median', 'mode'], h.method), h.from_pct
