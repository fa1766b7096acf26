-- No row: the columns of findings.
select
    null::varchar as site,
    null::varchar as code,
    null::varchar as subject,
    null::varchar as severity,
    null::varchar as message,
    null::varchar as remedy,
    null::double as effect_pct,
    null::varchar as dataset,
    null::varchar as topic,
    null::varchar[] as reports
where false
