-- refresh_omissions: the ids whose files leave out the times without production. They have gaps where zeros should be,
-- and the gaps follow readings of next to no power.

create or replace temp table refresh_omissions as
with candidates as (
    select *, date_diff('second', first_ts, last_ts) / step_s + 1 as n_expected from refresh_spans
    where n_expected - n_readings > greatest(least_omitted_share() * n_expected, least_gaps_per_zero() * n_idle)
),

edges as (
    select r.series_id, r.power_kw / c.peak_kw as load_share
    from readings as r
    inner join candidates as c on r.series_id = c.series_id
    where r.power_kw is not null
    qualify date_diff('second', r.ts, lead(r.ts) over (partition by r.series_id order by r.ts)) > 1.5 * c.step_s
)

select series_id from edges
group by series_id
having count(*) >= least_omissions() and median(load_share) < most_omission_edge_share();
