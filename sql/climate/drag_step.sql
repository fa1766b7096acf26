-- One step of drag_solution: a better κG/u* from a guess of it.
create macro drag_step(log_term, guess) as
sqrt(pow(log_term - ln(guess), 2) + 20.25)
