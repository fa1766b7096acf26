-- The y = ln(height/z0) that solves y = log_scale + 2 ln y, for charnock_roughness.
create macro charnock_solution(log_scale) as
charnock_step(log_scale, charnock_step(log_scale, charnock_step(log_scale, charnock_step(log_scale,
    charnock_step(log_scale, charnock_step(log_scale, charnock_step(log_scale, 13)))
))))
