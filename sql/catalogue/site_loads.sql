-- One row per site and file that its figures rest on.
with used as (
    select site, load_id from loads where site is not null
    union
    select n.site, l.load_id
    from site_nodes as n
    inner join load_series as l on n.series_id = l.series_id
)

select
    used.site,
    loads.* exclude (site)
from used
inner join loads on used.load_id = loads.load_id
