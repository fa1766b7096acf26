-- A long-term window of too few years.
select
    site,
    'warning' as severity,
    concat(
        'The long-term period holds only ', counted(n_years, 'year'), '. That is too few to show the climate or how much it ',
        'varies. The uncertainty is widened for this.'
    ) as message,
    concat('Load a longer reanalysis: ', least_long_term_years(), ' years are a minimum, and 20 are usual.') as remedy
from yield_summary
where reason is null and n_years < least_long_term_years()
