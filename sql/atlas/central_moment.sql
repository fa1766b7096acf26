-- The second, third or fourth moment about the mean, from power_sums. NULL where the values do not vary.
create macro central_moment(sums, degree) as
case when sums[3] * sums[1] - pow(sums[2], 2) > 1e-6 * pow(sums[2], 2) + 1e-12 * pow(sums[1], 2) then case degree
    when 2 then sums[3] - pow(sums[2], 2) / sums[1]
    when 3 then sums[4] - 3 * sums[3] * sums[2] / sums[1] + 2 * pow(sums[2], 3) / pow(sums[1], 2)
    when 4
        then sums[5] - 4 * sums[4] * sums[2] / sums[1] + 6 * sums[3] * pow(sums[2] / sums[1], 2)
            - 3 * pow(sums[2], 4) / pow(sums[1], 3)
end / sums[1] end
