-- One row per site with wind: what goes into aep_uncertainty_pct for it, and where that comes from. The variability is
-- that of a leading series with ten whole years: a mast, else the model that follows the measured months best, else the
-- farm. Without one it is the industry's 6%. Without a power curve the sensitivity is a typical 2.
-- :sensitivity: Change in energy, %, for 1% more wind.
-- :target: The measured series with the longest record, of those that lead.
-- :measured_years: Its valid wind, years; 0 where nothing is measured.
-- :reference: The series with ten whole years that stands for the site's variability.
-- :monthly_r: Its correlation with the target's months.
-- :cv_pct: Coefficient of variation of annual mean speed in force, %.
-- :cv_source: set, series or assumed.
-- :sensitivity_source: set, curve or assumed.
-- :future_years: Years of operation that the energy is averaged over.
-- :anemometer_pct: Uncertainty of the measured speed, %.
-- :model_pct: Uncertainty of the flow and wind farm models, % of energy.
with candidates as (
    select * from variability_series where is_lead
),

campaigns as (
    select
        s.site,
        s.series as target,
        sum(m.coverage * day(last_day(m.month))) / 365.25 as measured_years
    from monthly as m
    inner join candidates as s on m.series = s.series
    where s.is_measured
    group by s.site, s.series
    qualify row_number() over (partition by s.site order by measured_years desc, s.series) = 1
),

long_records as (
    select
        s.site,
        s.series as reference,
        v.cv_pct,
        a.monthly_r
    from candidates as s
    inner join variability as v on s.series = v.series and v.window_years = 1
    left join campaigns on s.site = campaigns.site
    left join synchronised_correlation as a on s.site = a.site and campaigns.target = a.target and s.series = a.reference
    where v.n_years >= least_long_term_years()
    qualify row_number() over (
        partition by s.site
        order by s.kind = 'mast' desc, s.is_measured, s.level_hpa is not null, a.monthly_r desc nulls last, s.rank
    ) = 1
)

select
    c.site,
    campaigns.target,
    coalesce(campaigns.measured_years, 0) as measured_years,
    l.reference,
    l.monthly_r,
    coalesce(c.campaign_cv_pct, l.cv_pct, usual_cv_pct()) as cv_pct,
    case when c.campaign_cv_pct is not null then 'set' when l.cv_pct is not null then 'series' else 'assumed' end
        as cv_source,
    coalesce(c.campaign_sensitivity, e.sensitivity, 2) as sensitivity,
    case when c.campaign_sensitivity is not null then 'set' when e.sensitivity is not null then 'curve' else 'assumed' end
        as sensitivity_source,
    c.campaign_future_years as future_years,
    c.campaign_anemometer_pct as anemometer_pct,
    c.campaign_model_pct as model_pct
from site_settings as c
semi join candidates as s on c.site = s.site
left join campaigns on c.site = campaigns.site
left join long_records as l on c.site = l.site
left join campaign_sensitivity as e on c.site = e.site
