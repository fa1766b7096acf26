-- Every finding on the site: the gravest first, then by its effect on P50, then those that bear on the yield.
-- The more characters they take, the closer the page is set, until it has no room for their remedies.
with found as (
    select *, sum(len(message) + len(coalesce(remedy, '')) + 80) over () as n_characters from site_findings
    where site = $site
)

select
    code,
    severity,
    effect_pct,
    in_change(nullif(round(effect_pct, 1), 0)) as effect,
    list_contains(reports, 'yield') as is_on_yield,
    message,
    remedy,
    case when n_characters < 1800 then 0 when n_characters < 4500 then 1 when n_characters < 7000 then 2 else 3 end as crowding,
    crowding < 3 as has_room
from found
order by list_position(['stop', 'warning', 'note'], severity), abs(coalesce(effect_pct, 0)) desc, is_on_yield desc, code, subject
