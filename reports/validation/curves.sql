-- The leading turbine's binned power curve, and its piecewise fit at the same speeds.
select
    s.label,
    b.bin_ms,
    b.n,
    b.mean_speed_ms,
    b.mean_power_kw,
    b.normalised_share,
    piecewise_power(b.mean_speed_ms, f.cut_in_ms, f.crossover_ms, f.cut_out_ms, f.a0, f.p, f.a1, f.b, f.c) as piecewise_kw
from shown_binned_curve as b
inner join site_series as s on b.series = s.series
left join shown_piecewise_curve as f on b.series = f.series
where s.site = $site and s.kind = 'turbine'
qualify s.rank = min(s.rank) over ()
order by b.bin_ms
