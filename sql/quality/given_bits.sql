-- The part of flag_bits that comes from the file and from exclusions. The checks start from these alone, never from
-- their own earlier results, so they do not depend on the order of loads.
create macro given_bits(bits) as
(bits & 255) | exclusion_bits(bits)
