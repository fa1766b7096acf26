-- The files behind the report: those of the dataset, and those of any site named beside it.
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
where dataset = $dataset or (site = $site and dataset is null)
order by load_id
