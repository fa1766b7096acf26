-- The name of the grouping set that has these values; NULL for none.
create macro split_name(sector_deg, calendar_month, hour_utc) as
nullif(concat_ws(
    ' and ', if(sector_deg is null, null, 'sector'), if(calendar_month is null, null, 'month'), if(hour_utc is null, null, 'hour')
), '')
