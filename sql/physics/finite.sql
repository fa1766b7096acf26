-- The value, or NULL where it is NaN or infinite, as corr of a constant and a division by zero are.
create macro finite(x) as
case when isfinite(x) then x end
