-- Whether power at this share of what it should be is a mistake of units: far too low, or the energy of its interval.
create macro is_wrong_scale(ratio, step_s) as
ratio < most_wrong_scale() or (step_s <= 1800 and abs(ratio * 3600 / step_s - 1) < interval_energy_tolerance())
