-- One step of charnock_roughness: a better ln(height/z0) from a guess of it.
create macro charnock_step(log_scale, guess) as
log_scale + 2 * ln(greatest(guess, 2))
