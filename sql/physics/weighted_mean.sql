-- Aggregate: the weighted mean of the values that are not NULL.
create macro weighted_mean(x, weight) as
sum(x * weight) / nullif(sum(case when x is not null then weight end), 0)
