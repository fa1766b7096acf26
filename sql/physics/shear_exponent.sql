-- The power-law exponent H for which speed at z2 is `ratio` times speed at z1: ratio = (z2/z1)^H.
-- NULL for equal heights.
create macro shear_exponent(ratio, z1, z2) as
case when ratio > 0 and z1 > 0 and z2 > 0 and z1 != z2 then ln(ratio) / ln(z2 / z1) end
