-- The generalized gamma probability density at a speed, s/m. Weibull is the case q = k - 1, beta = scale^-k.
create macro gengamma_density(speed_ms, beta, q, k) as
case
    when speed_ms > 0 and beta > 0
        then k * exp((q + 1) / k * ln(beta) - lgamma((q + 1) / k) + q * ln(speed_ms) - beta * pow(speed_ms, k))
end
