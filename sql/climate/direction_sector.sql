-- The sector, from 1, of a direction among n equal sectors, the first of which is centred on north.
create macro direction_sector(direction, n) as
(floor(((direction + 180 / n) % 360 + 360) % 360 * n / 360) % n + 1)::integer
