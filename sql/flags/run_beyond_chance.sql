-- The length from which a run of equal values is no chance, where this share of new values comes again.
create macro run_beyond_chance(repeat_share) as
floor(least_still_readings() / pow(1 - repeat_share, chance_exponent()))
