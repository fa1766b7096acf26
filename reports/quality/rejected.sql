-- Rows that could not be stored, by file and reason, with the first of each. All are in rejected_rows.
select
    parse_filename(l.file) as file,
    r.reason,
    count(*) as n,
    min(r.line) as first_line,
    left(first(r.text order by r.line, r.text), 80) as text
from rejected_rows as r
inner join loads as l on r.load_id = l.load_id
where l.site = $site
group by l.load_id, l.file, r.reason
order by n desc, l.load_id, r.reason
limit 20
