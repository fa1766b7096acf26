-- The model, among the scores of distribution_fits, whose entry in a list of errors is the least.
create macro best_scored(scores, errors) as
case when list_min(errors) is not null then scores[list_position(errors, list_min(errors))].model end
