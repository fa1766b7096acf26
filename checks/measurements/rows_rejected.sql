-- Rows of the files that could not be stored.
select
    l.site,
    'warning' as severity,
    counted(sum(l.rows_rejected), 'row') || ' of the files could not be stored.' as message,
    'The quality report gives the reasons, and `rejected_rows` holds every row.' as remedy
from loads as l
semi join sites on l.site = sites.site
group by l.site
having sum(l.rows_rejected) > 0
