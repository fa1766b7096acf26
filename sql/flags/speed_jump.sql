-- How far a speed stands above, or below, both of those beside it, m/s. NULL where it lies between them.
create macro speed_jump(speed_ms, last_ms, next_ms) as
case
    when speed_ms > last_ms and speed_ms > next_ms then speed_ms - greatest(last_ms, next_ms)
    when speed_ms < last_ms and speed_ms < next_ms then speed_ms - least(last_ms, next_ms)
end
