-- One row per series and UTC year with any reading. Only a complete year counts in other figures.
select
    series,
    year(period_start)::integer as year,
    * exclude (series, period_start)
from period_means('year')
