-- The roughness length of the sea, m, under this speed at this height: z0 = charnock u*² / g with the logarithmic
-- profile, solved by iteration. Each step cuts the error about sixfold.
create macro charnock_roughness(speed, height, charnock) as
height * exp(-charnock_solution(
    ln(9.81 * (case when height > 0 and charnock > 0 then height::double / charnock end) / (0.16 * (pow(speed, 2) + 1e-12)))
))
