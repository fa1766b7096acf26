-- The mean, sample standard deviation, skewness and excess kurtosis, from power_sums: Kiss and Jánosi (2008), Eq. 2.
create macro sample_moments(sums) as
{
    'mean': sums[2] / nullif(sums[1], 0),
    'sd': case when sums[1] > 1 then sqrt(greatest(sums[3] - pow(sums[2], 2) / sums[1], 0) / (sums[1] - 1)) end,
    'skewness': case when sums[1] > 2 then central_moment(sums, 3) / pow(central_moment(sums, 2), 1.5) end,
    'kurtosis': case when sums[1] > 3 then central_moment(sums, 4) / pow(central_moment(sums, 2), 2) - 3 end
}
