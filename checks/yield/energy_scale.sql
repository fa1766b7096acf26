-- Energy that does not fit the rating, at a farm whose wind is not known, so that power_scale cannot tell.
with peaks as (
    select site, sum(peak_kw) / sum(rated_kw) as peak_share, max(step_s) as step_s from farm_members
    where is_current and step_s <= 3600
    group by site
),

farms as (
    select
        f.site,
        f.plant.rated_kw,
        f.fit.gross_mwh / (8.766 * f.plant.rated_kw) as load_share,
        if(f.plant.kind = 'farm' and is_wrong_scale(p.peak_share, p.step_s), p.peak_share, null) as peak_share
    from yield_fit as f
    left join peaks as p on f.site = p.site
    where not f.plant.has_wind and f.fit.gross_mwh is not null
)

select
    site,
    if(rated_kw is null, 'note', 'stop') as severity,
    case
        when rated_kw is null then 'The rating of the farm is not known, so the unit of its energy could not be checked.'
        else concat(
            'The energy or the rating is on the wrong scale. Over a year the farm would give ', printf('%.3g', 100 * load_share),
            '% of its rating of ', in_kw(rated_kw), ', and at its best ' || printf('%.3g', 100 * peak_share) || '%', '.'
        )
    end as message,
    if(
        rated_kw is null, 'Load an asset table, or give `--rated-kw`.',
        'Check `--power-unit`, `--power-as` and `--rated-kw`. For a meter, that is the rating of the whole farm.'
    ) as remedy
from farms
where rated_kw is null or peak_share is not null or load_share not between least_capacity_factor() and most_capacity_factor()
