-- The piecewise power curve of Kiss, Varga and Jánosi (2009), Eq. 3, kW: a power law from cut-in to the crossover, then
-- a stretched logistic up to cut-out. It needs crossover > b.
create macro piecewise_power(speed_ms, cut_in_ms, crossover_ms, cut_out_ms, a0, p, a1, b, c) as
case
    when speed_ms < cut_in_ms or speed_ms > cut_out_ms then 0
    when speed_ms <= crossover_ms then a0 * pow(speed_ms - cut_in_ms, p)
    else a1 / (1 + exp(-pow(speed_ms - b, c)))
end
