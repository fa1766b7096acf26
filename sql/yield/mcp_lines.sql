-- One row per site, straight-line method and sector: site speed = slope × reference speed + intercept.
-- :method: Name of the method.
-- :sector: Sector of the reference's direction, 1 being 345° to 15°; NULL for all directions.
-- :n: Windows that the line was fitted to.
-- :slope: Slope of the line.
-- :intercept: Intercept of the line, m/s.
-- :is_thin: Whether the sector takes the overall line: it has under 72 windows, or no positive correlation.
with lines as (
    select site, fit.datasets[1].labels[1] as reference, unnest(fit.lines) as item from yield_fit
)

select site, reference, unnest(item) from lines
