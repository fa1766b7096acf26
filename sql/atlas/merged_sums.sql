-- Aggregate: the power_sums of several samples together.
create macro merged_sums(sums) as
[sum(sums[1]), sum(sums[2]), sum(sums[3]), sum(sums[4]), sum(sums[5])]
