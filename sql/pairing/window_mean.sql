-- Aggregate: the weighted mean of the values that are not NULL, provided their weights reach `needed`.
create macro window_mean(x, weight, needed) as
case when sum(case when x is not null then weight end) >= needed then weighted_mean(x, weight) end
