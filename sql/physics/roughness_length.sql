-- The roughness length, m, for which speed at z2 is `ratio` times speed at z1: ratio = ln(z2/z0) / ln(z1/z0).
-- NULL unless speed grows with height.
create macro roughness_length(ratio, z1, z2) as
case when shear_exponent(ratio, z1, z2) > 0 then exp((ratio * ln(z1) - ln(z2)) / (ratio - 1)) end
