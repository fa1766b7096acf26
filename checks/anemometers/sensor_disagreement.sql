-- Anemometers of a mast that stall, leave their twin, or change against the other heights. The effect is that of the
-- other reading of the evidence: that a sensor which was left out is right, or one which was kept is wrong.
with spells as (
    select
        f.*,
        t.kind = 'mast' and not m.is_alone as is_combined,
        -- A sensor that is used alone is used with its faults.
        m.is_alone and list_contains(f.sensors, t.label) and f.kind != 'pair' as is_in_use,
        f.is_dropped and not is_in_use as is_out,
        case when is_in_use and f.is_dropped then -1 when is_in_use or not m.is_alone then 1 else 0 end * f.wind_pct
        + if(c.mast_shear_exponent is null, 100 * f.shear_change, 0)
        * coalesce(ln(y.plant.hub_height_m / y.plant.height_m), 0) as hub_pct,
        -- Only the days that a reanalysis shares bear on P50.
        greatest(date_diff('day', greatest(f.first_ts, y.fit.first_day), least(f.last_ts, y.fit.last_day)) + 1, 0)
        / (date_diff('day', f.first_ts, f.last_ts) + 1) * m.days / y.fit.measured_days as weight,
        if(t.kind = 'mast', y.fit.sensitivity, null) * weight * hub_pct as effect_pct,
        if(f.kind = 'height' and not f.is_dropped and effect_pct > 0, effect_pct * (1 - m.days / f.days / weight), null)
            as other_pct,
        concat(
            strftime(f.first_ts, 'From %-d %B %Y'), strftime(f.last_ts, ' to %-d %B %Y, '), in_prose(f.sensors), ' read ',
            if(
                f.kind = 'stalled', 'next to nothing on ' || counted(f.days, 'day') || ', as after the loss of its cups',
                concat(
                    in_decimals(abs(f.change_pct), 1), if(f.change_pct > 0, '% higher', '% lower'),
                    if(f.kind = 'height', ' against the other heights than in the rest of the record', ' than ' || f.against[1])
                )
            ),
            case
                when is_out then '. Those readings are left out.'
                when f.kind = 'pair' then '. The mast cannot tell which is right.'
                when is_in_use then '. Those readings are used, because the settings name this sensor.'
                else '. A sensor may have been moved or replaced. Those readings are kept.'
            end
        ) as words
    from mast_faults as f
    inner join (select site, is_alone, len(fit.ts_s) * step_s / 86400 as days from mast_fit) as m on f.site = m.site
    inner join site_settings as c on f.site = c.site
    inner join yield_targets as t on f.site = t.site
    left join yield_fit as y on f.site = y.site
)

select
    site,
    in_prose(sensors) as subject,
    if(bool_or(is_in_use or is_combined or abs(effect_pct) >= 1), 'warning', 'note') as severity,
    concat(
        subject,
        case arg_max(kind, days)
            when 'stalled' then ' stalled. '
            when 'pair' then ' and its twin disagree. '
            else ' changed against the rest of the mast. '
        end,
        arg_max(words, days),
        if(count(*) > 1, ' There ' || if(count(*) = 2, 'is ', 'are ') || counted(count(*) - 1, 'shorter spell') || '.', ''),
        case
            when abs(sum(effect_pct)) >= 0.5
                then concat(
                    case
                        when arg_max(is_out, days) then ' If they are right after all'
                        when arg_max(kind, days) = 'pair' then ' If the slower is right'
                        else ' If they are wrong'
                    end,
                    ', P50 is ', in_decimals(abs(sum(effect_pct)), 1), if(sum(effect_pct) > 0, '% higher.', '% lower.'),
                    ' If the rest are, it is ' || in_decimals(abs(arg_max(other_pct, days)), 1) || '% lower.'
                )
        end
    ) as message,
    'Check the calibrations and the mast''s log. Rule out the wrong readings with `windetl load exclusions`, or name the '
    || 'sensor to trust in `yield_series`.' as remedy,
    sum(effect_pct) as effect_pct
from spells
group by site, sensors
