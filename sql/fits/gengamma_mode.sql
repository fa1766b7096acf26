-- The most probable speed of a generalized gamma distribution: (q / (k beta))^(1/k), or 0 where q is not positive.
create macro gengamma_mode(beta, q, k) as
case when beta > 0 and k > 0 then if(q <= 0, 0, pow(q / (k * beta), 1 / k)) end
