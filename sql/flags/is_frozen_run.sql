-- Whether a run of equal power is a frozen value. A limit is level too, but power falls away from it with the wind.
create macro is_frozen_run(n, n_beyond_wind) as
n >= least_still_readings() and n_beyond_wind >= greatest(least_run_readings(), frozen_beyond_wind_share() * n)
