-- A site without a series long enough to tell its variability.
select
    b.site,
    'warning' as severity,
    concat(
        'No series has ten whole years, which is the least that tells a site''s variability.',
        if(b.cv_source = 'assumed', concat(' The uncertainties here use the industry''s ', usual_cv_pct(), '%.'), '')
    ) as message,
    'Load a long reanalysis for a figure of this site''s own.' as remedy
from campaign_basis as b
semi join variability_series as s on b.site = s.site
where b.reference is null
