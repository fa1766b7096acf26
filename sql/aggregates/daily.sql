-- One row per series and UTC day with any reading. Only a complete day counts in other figures.
select
    series,
    period_start as day,
    * exclude (series, period_start)
from period_means('day')
