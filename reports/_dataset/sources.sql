-- The files behind the report.
select
    parse_filename(file) as file,
    kind,
    dataset,
    rows_stored,
    rows_rejected,
    options::varchar as options,
    array_to_string(assumed, '; ') as assumed,
    sha256
from loads
where dataset = $dataset
order by load_id
