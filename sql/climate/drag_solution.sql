-- The ratio κG/u* that solves the drag law, given the drag_log of κG. Each step cuts the error at least ninefold.
create macro drag_solution(log_term) as
drag_step(log_term, drag_step(log_term, drag_step(log_term, drag_step(log_term,
    drag_step(log_term, drag_step(log_term, drag_step(log_term, 9)))
))))
