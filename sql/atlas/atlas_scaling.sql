-- One row per site and dataset: the layer and the factor that turn the dataset's wind into the site's. The setting
-- atlas_scaling_factor comes before the site's calibration against that dataset.
-- :method: setting, or the method of the calibration.
with layers as (
    select distinct dataset, layer, layer_rank, height_m, level_hpa, member from atlas_points
),

candidates as (
    select
        c.site,
        l.*,
        c.atlas_scaling_factor as factor,
        'setting' as method,
        null::varchar as target,
        null::varchar as reference,
        coalesce(abs(l.height_m - sites.hub_height_m), 1e6) as preference
    from site_settings as c
    inner join sites on c.site = sites.site
    cross join layers as l
    where c.atlas_scaling_factor is not null
    union all
    select
        k.site,
        l.*,
        k.factor,
        k.method,
        k.target,
        k.reference,
        -- The wind interpolated to the site is what the map shows there.
        1e7 + 1e3 * (r.level_hpa is not null)::integer + 1e2 * (r.kind != 'interpolated')::integer + k.rank / 1e2
            as preference
    from recommended_calibration as k
    inner join series as r on k.reference = r.series
    inner join layers as l
        on r.dataset = l.dataset and r.height_m is not distinct from l.height_m
            and r.level_hpa is not distinct from l.level_hpa and r.member is not distinct from l.member
)

select
    k.site,
    k.dataset,
    k.layer,
    k.factor,
    k.method,
    k.target,
    k.reference
from candidates as k
inner join site_settings as c on k.site = c.site
where c.atlas_height_m is null or c.atlas_height_m = k.height_m
qualify row_number() over (partition by k.site, k.dataset order by k.preference, k.layer_rank) = 1
