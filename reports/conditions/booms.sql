-- The ratio of each pair of twins by sector.
select concat(twin, ' / ', sensor) as pair, direction_deg, n, ratio from boom_ratios
where site = $site
order by height_m desc, pair, direction_deg
