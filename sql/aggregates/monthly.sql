-- One row per series and UTC month with any reading. Only a complete month counts in other figures.
select
    series,
    period_start as month,
    * exclude (series, period_start)
from period_means('month')
