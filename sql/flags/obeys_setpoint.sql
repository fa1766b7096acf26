-- Whether power stands at a set point that holds it back. Some set points merely follow the wind, so one that is not steady
-- from reading to reading must be well below what the wind could give.
create macro obeys_setpoint(load_share, setpoint_share, is_steady, potential_share) as
load_share >= setpoint_share - held_margin_share() and (
    (is_steady and setpoint_share between producing_share() and highest_limit_share())
    or potential_share > held_margin_factor() * greatest(load_share, setpoint_share) + held_margin_share()
)
