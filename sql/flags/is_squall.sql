-- Whether a jump in speed shows at the neighbours, or in the power, as well.
create macro is_squall(jump_ms, above_neighbours_ms, load_change) as
coalesce(abs(above_neighbours_ms) < abs(jump_ms) / 2, false)
or coalesce(sign(jump_ms) * load_change > squall_load_change(), false)
