-- Aggregate: the count of x and the sums of its first four powers, as a list. Those of two samples add up.
create macro power_sums(x) as
[count(x), sum(x), sum(x * x), sum(x * x * x), sum(x * x * x * x)]::double[]
