-- Aggregate: the weighted vector mean of directions, degrees.
create macro mean_direction(direction, weight) as
wind_direction(-sum(weight * sin(radians(direction))), -sum(weight * cos(radians(direction))))
