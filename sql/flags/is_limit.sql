-- Whether a plateau is a limit, and not full power: it lies below the turbine's own peak, or below its rating in a wind
-- at which full power is not yet due.
create macro is_limit(level_share, peak_share, knee_ms) as
level_share < highest_limit_share() * peak_share or (level_share < highest_part_load() and knee_ms < highest_limit_knee_ms())
