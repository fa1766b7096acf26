-- A step in its largest whole unit: 600 is 10 min.
create macro in_steps(seconds) as
case
    when seconds between shortest_month_s() and 31 * 86400 then '1 month'
    when seconds % 86400 = 0 then seconds // 86400 || ' d'
    when seconds % 3600 = 0 then seconds // 3600 || ' h'
    when seconds % 60 = 0 then seconds // 60 || ' min'
    else seconds || ' s'
end
