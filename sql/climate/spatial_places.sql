-- One row per site and entry of its settings zones, transect and reference_points, with the reason where it is unusable.
-- :name: Name of the zone or point.
-- :text: The entry as it was set.
-- :lat: Latitude of the point, or of the zone's southern edge.
-- :lon: Longitude of the point, or of the zone's western edge.
-- :mean_speed_ms: Mean speed given for a reference point, m/s.
-- :rank: Place of the entry in the setting, from 1.
with split as (
    select
        site,
        key,
        unnest(string_split(value, ';')) as text,
        generate_subscripts(string_split(value, ';'), 1) as position
    from stored_settings
    where key in ('zones', 'transect', 'reference_points')
),

parsed as (
    select
        site,
        key,
        trim(text) as text,
        row_number() over (partition by site, key order by position)::integer as rank,
        count(*) over (partition by site, key) as n_entries,
        string_split(regexp_replace(text, '^.*=', ''), ',') as parts
    from split
    where trim(text) != ''
),

placed as (
    select
        *,
        coalesce(nullif(trim(regexp_extract(text, '^(.*)=', 1)), ''), if(key = 'zones', 'Zone ', 'Point ') || rank) as name,
        try_cast(parts[if(key = 'zones', 2, 1)] as double) as lat,
        try_cast(parts[if(key = 'zones', 1, 2)] as double) as lon,
        if(key = 'zones', try_cast(parts[4] as double), null) as north_lat,
        if(key = 'zones', try_cast(parts[3] as double), null) as east_lon,
        if(key = 'reference_points', try_cast(parts[3] as double), null) as mean_speed_ms,
        abs(lat) <= 90 and abs(lon) <= 360 and case key
            when 'zones' then len(parts) = 4 and north_lat between lat and 90 and abs(east_lon) <= 360
            when 'transect' then len(parts) = 2 and n_entries = 2
            else len(parts) = 3 and mean_speed_ms between 0.01 and 60
        end as is_valid
    from parsed
)

select
    * exclude (n_entries, parts, is_valid),
    case
        when is_valid is not true then printf('the setting %s has "%s", where it needs %s.', key, text, case key
            when 'zones' then 'NAME=W,S,E,N in degrees, with semicolons between zones'
            when 'transect' then 'two ends, as LAT,LON;LAT,LON'
            else 'NAME=LAT,LON,SPEED, with semicolons between points'
        end)
    end as reason
from placed
