-- Whether power lies far from the median of its speed, on either side.
create macro is_off_curve(load_share, median_share, sigma, sigmas, least_pct) as
abs(load_share - median_share) > greatest(sigmas * sigma, least_pct / 100)
