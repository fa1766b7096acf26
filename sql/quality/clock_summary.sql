-- One row per site, measured series and reference of clock_months: its lags by season, and the fault they show, if any.
-- Summer is April to September and winter November to February, the reverse south of the equator: March and October
-- are left out because clocks change then.
-- :lag_min: Median lag from first_month to last_month, minutes. Positive: the target's stamps are late.
-- :n_months: Months judged.
-- :first_month: First month judged; for the fault period, the first that is out.
-- :last_month: Last month judged; for the fault period, the last that is out.
with months as (
    select
        m.*,
        c.clock_shift_min as least_min,
        case
            when month(m.month) between 4 and 9 then coalesce(s.lat, 0) >= 0
            when month(m.month) not in (3, 10) then coalesce(s.lat, 0) < 0
        end as is_summer,
        row_number() over by_month as position,
        abs(m.lag_min - lag(m.lag_min) over by_month) as move_min
    from clock_months as m
    inner join sites as s on m.site = s.site
    inner join site_settings as c on m.site = c.site
    window by_month as (partition by m.site, m.target, m.reference order by m.month)
),

whole as (
    select
        site,
        target,
        reference,
        any_value(least_min) as least_min,
        count(*) as n_months,
        min(month) as first_month,
        max(month) as last_month,
        median(lag_min) as lag_min,
        median(lag_min) filter (where not is_summer) as winter_lag_min,
        median(lag_min) filter (where is_summer) as summer_lag_min,
        count(*) filter (where not is_summer) as n_winter,
        count(*) filter (where is_summer) as n_summer,
        count(*) filter (where is_summer and is_nearer_summer) as n_summer_apart,
        count(*) filter (where not is_summer and not is_nearer_summer) as n_winter_apart,
        -- The scatter of one month, from the moves between months, which a clock's few jumps do not inflate.
        median(move_min) / 0.954 as scatter_min
    from (
        select
            *,
            abs(lag_min - median(if(is_summer, lag_min, null)) over pair)
            < abs(lag_min - median(if(not is_summer, lag_min, null)) over pair) as is_nearer_summer
        from months
        window pair as (partition by site, target, reference)
    )
    group by site, target, reference
),

-- Stretches of months that are all out on the same side: four of them, or two that are hours out.
stretches as (
    select
        m.site,
        m.target,
        m.reference,
        min(m.month) as first_month,
        max(m.month) as last_month,
        median(m.lag_min) as lag_min,
        count(*) as n_months
    from (
        select
            *,
            position - row_number() over (partition by site, target, reference, sign(lag_min) order by month) as stretch
        from months
        where abs(lag_min) >= least_min
    ) as m
    inner join whole as w on m.site = w.site and m.target = w.target and m.reference = w.reference
    group by m.site, m.target, m.reference, sign(m.lag_min), m.stretch
    having
        (count(*) >= 4 and abs(median(m.lag_min)) >= 2 * any_value(w.scatter_min))
        or (count(*) >= 2 and abs(median(m.lag_min)) >= greatest(2.5 * any_value(w.least_min), 4 * any_value(w.scatter_min)))
    qualify row_number() over (partition by m.site, m.target, m.reference order by count(*) desc, min(m.month)) = 1
),

judged as (
    select
        w.*,
        abs(w.summer_lag_min - w.winter_lag_min) as jump_min,
        -- Winter lags run some 20 minutes later than summer's with a right clock, so a jump that way must be larger.
        w.n_winter >= 2 and w.n_summer >= 2 and jump_min < 120
        and jump_min >= w.least_min * if(w.summer_lag_min > w.winter_lag_min, 0.7, 1)
        and jump_min >= 3 * w.scatter_min * sqrt(1 / w.n_winter + 1 / w.n_summer)
        and w.n_summer_apart >= 0.75 * w.n_summer and w.n_winter_apart >= 0.75 * w.n_winter as jumps,
        w.n_months >= least_clock_months()
        and abs(w.lag_min) >= greatest(w.least_min, 3 * w.scatter_min / sqrt(w.n_months)) as is_shifted,
        -- A stretch is the better account where the months outside it are right.
        s.n_months < w.n_months and not (
            is_shifted and abs(o.lag_min) >= w.least_min / 2 and o.lag_min * s.lag_min > 0
            or is_shifted and w.n_months - s.n_months < 3
        ) as is_partial,
        s.first_month as stretch_first,
        s.last_month as stretch_last,
        s.lag_min as stretch_lag_min
    from whole as w
    left join stretches as s on w.site = s.site and w.target = s.target and w.reference = s.reference
    left join (
        select m.site, m.target, m.reference, median(m.lag_min) as lag_min
        from months as m
        inner join stretches as s on m.site = s.site and m.target = s.target and m.reference = s.reference
        where m.month not between s.first_month and s.last_month
        group by m.site, m.target, m.reference
    ) as o on w.site = o.site and w.target = o.target and w.reference = o.reference
)

select
    site,
    target,
    reference,
    case
        when jumps then 'seasonal'
        when is_partial then 'period'
        when is_shifted or stretch_lag_min is not null then 'shift'
    end as clock_fault,
    n_months,
    if(clock_fault = 'period', stretch_first, first_month) as first_month,
    if(clock_fault = 'period', stretch_last, last_month) as last_month,
    if(clock_fault = 'period', stretch_lag_min, lag_min) as lag_min,
    winter_lag_min,
    summer_lag_min,
    scatter_min
from judged
