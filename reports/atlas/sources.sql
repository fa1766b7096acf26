-- The files behind the report.
select
    parse_filename(coalesce(f.file, l.file)) as file,
    l.kind,
    l.dataset,
    coalesce(f.rows_read, l.rows_stored) as rows_stored,
    l.rows_rejected,
    l.options::varchar as options,
    array_to_string(l.assumed, '; ') as assumed,
    coalesce(f.sha256, l.sha256) as sha256
from loads as l
left join stored_atlas_files as f on l.load_id = f.load_id
where l.dataset = $dataset or (l.site = $site and l.dataset is null)
order by l.load_id, f.file
