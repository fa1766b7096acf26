-- Whether power lies as far below the median of its speed as iced blades put it.
create macro is_below_curve(load_share, median_share, sigma) as
median_share - load_share > greatest(weak_sigmas() * sigma, weak_loss_share() * median_share, producing_share())
