-- Days on which a reanalysis holds zeros, or one value. They are left out.
select
    s.site,
    s.dataset,
    s.dataset as subject,
    'warning' as severity,
    concat(
        s.dataset, ' holds zeros or one value for ', counted(count(distinct r.ts::date), 'day'), ' between ', in_date(min(r.ts)),
        ' and ', in_date(max(r.ts)), '. Those days are left out, and so is any month or year that they leave incomplete.'
    ) as message,
    'Download that period again.' as remedy
from readings as r
inner join series as s on r.series_id = s.series_id
where s.kind = 'model' and s.site is not null and r.flag_bits & flag_bit('speed_stuck') != 0
group by s.site, s.dataset
