-- The long-term figure for other lengths of window, and from each reanalysis alone.
select
    coalesce(dataset || ' alone', 'As assessed') as choice,
    dataset is null as is_own,
    n_years,
    first_year,
    last_year,
    mean_speed_ms,
    p50_mwh,
    change_pct
from yield_sensitivity
where site = $site and n_years >= 3
order by dataset nulls first, n_years
