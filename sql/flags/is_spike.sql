-- Whether a jump in speed is too large to be wind.
create macro is_spike(jump_ms, is_confirmed, step_s, spike_ms) as
step_s <= longest_sharp_step_s() and abs(jump_ms) > spike_ms * if(is_confirmed, largest_squall_factor(), 1)
