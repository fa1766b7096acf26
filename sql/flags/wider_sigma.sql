-- The standard deviation that the wider side of three quartiles implies. Used on both sides, it lets trimming leave a
-- curve where it is.
create macro wider_sigma(quartiles) as
greatest(quartiles[2] - quartiles[1], quartiles[3] - quartiles[2]) / normal_quartile()
