-- Whether part load has hardly moved since the last reading. At low load it must move less still.
create macro holds_level(load_share, last_share, level_pct) as
load_share between producing_share() and highest_part_load()
and abs(load_share - last_share) < level_pct / 100 * least(1, low_load_factor() * load_share)
