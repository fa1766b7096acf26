-- One row per site and series that belongs to it or serves it, with a short label and its rank for display.
with members as (
    select site, series_id from stored_series where kind != 'model' and site is not null
    union all
    select site, series_id from site_nodes
),

described as (
    select
        m.site,
        s.* exclude (site, min_coverage),
        c.min_coverage,
        s.kind in ('turbine', 'mast', 'farm') as is_measured,
        distance_km(sites.lat, sites.lon, s.lat, s.lon) as distance_km,
        count(distinct s.asset) filter (where s.kind = 'model') over (partition by m.site, s.dataset) as n_nodes,
        count(*) filter (where s.kind = 'turbine') over (partition by m.site) as n_turbines,
        -- Ranks take each dataset and each kind of measurement in turn, starting with its most telling series.
        row_number() over (
            partition by m.site, s.dataset, s.kind = 'standard', if(s.dataset is null, s.kind, null)
            order by
                list_contains(s.quantities, 'speed_ms') desc,
                s.kind = 'interpolated' desc,
                if(s.kind = 'turbine', 0, abs(s.height_m - coalesce(sites.hub_height_m, 100))) nulls last,
                if(s.dataset is null, 0, distance_km(sites.lat, sites.lon, s.lat, s.lon)),
                s.series
        ) as place,
        s.kind = 'standard' or (s.kind = 'farm' and n_turbines = 1) or not list_contains(s.quantities, 'speed_ms')
            as is_spare
    from members as m
    inner join series as s on m.series_id = s.series_id
    inner join sites on m.site = sites.site
    inner join site_settings as c on m.site = c.site
)

select
    * exclude (n_nodes, n_turbines, place),
    case
        when kind = 'farm' then 'Farm'
        when is_measured then asset
        when kind = 'standard' then if(starts_with(series, site || '/'), series[length(site) + 2:], series)
        else concat_ws(
            ' ',
            dataset,
            case when kind = 'interpolated' then 'interpolated' when n_nodes > 1 then asset end,
            printf('%g m', height_m),
            printf('%g hPa', level_hpa),
            'member ' || member
        )
    end as label,
    row_number() over (
        partition by site, is_measured
        order by is_spare, place, kind = 'farm' desc, kind = 'turbine' desc, series
    )::integer as rank
from described
