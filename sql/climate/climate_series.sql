-- One row per site and series whose wind climate is compared: up to six measured and eight modelled. They are standard
-- winds where the site's measurements have one, and otherwise the winds at their own heights.
-- :label: Short name of the series, or of the one that it is the standard wind of.
-- :height_m: Height at which the wind was measured or modelled, m; NULL for a wind from pressure.
-- :rank: Order of display among the site's measured series, or among its models, from 1.
with members as (
    select * from site_series
),

described as (
    select
        s.site,
        s.series,
        s.kind = 'standard' as is_standard,
        if(is_standard, s.attributes['method'], null) as standard_method,
        coalesce(o.is_measured, s.is_measured) as is_measured,
        case
            when standard_method = 'pressure' then concat_ws(' ', s.dataset, 'pressure', 'member ' || s.member)
            else coalesce(o.label, s.label)
        end as label,
        if(is_standard, o.height_m, s.height_m) as height_m,
        s.dataset,
        if(is_standard, coalesce(o.rank, 0), s.rank) as place,
        s.step_s,
        s.sampling,
        s.first_ts,
        s.last_ts,
        s.series_id
    from members as s
    left join members as o on s.site = o.site and s.kind = 'standard' and s.attributes['source'] = o.series
    where s.kind = 'standard' or (not s.is_spare and s.level_hpa is null)
),

-- The measurements decide the basis, or the models where there are none.
comparable as (
    select * from described
    qualify is_standard = coalesce(
        bool_or(is_standard) filter (where is_measured) over (partition by site), bool_or(is_standard) over (partition by site)
    )
)

select
    * exclude (place),
    row_number() over (partition by site, is_measured order by place, series)::integer as rank
from comparable
qualify rank <= if(is_measured, 6, 8)
