-- The same as DuckDB 2's own if(). It is stored because a 1.4 client finds no such function inside a stored view.
create macro if(condition, when_true, when_false) as
case when condition then when_true else when_false end
