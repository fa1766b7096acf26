-- Whether a reading comes so soon after another that no gap lies between them.
create macro is_next(elapsed_us, step_s) as
elapsed_us <= 1e6 * longest_link_steps() * step_s
