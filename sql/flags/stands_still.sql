-- Whether a run of equal values is too long for chance.
create macro stands_still(n, n_beyond_chance, minutes) as
n >= least_still_readings() and (n >= n_beyond_chance or minutes >= always_still_minutes())
