"""brightwind's long-term mean of its demo mast, by daily least squares on the best of four nodes. Takes their folder."""

import sys
from pathlib import Path

import brightwind

folder = Path(sys.argv[1])
mast = brightwind.apply_cleaning(brightwind.load_csv(str(folder / "mast.csv")), str(folder / "cleaning.csv"))
fits = []
for path in sorted(folder.glob("MERRA-2_*.csv")):
    fit = brightwind.Correl.OrdinaryLeastSquares(brightwind.load_csv(str(path))["WS50m_m/s"], mast["Spd80mN"], "1D")
    fit.run(show_params=False)
    fits.append(fit)
best = max(fits, key=lambda fit: fit.params["r2"])
print(f"{best.synthesize().mean().iloc[0]:.2f} m/s")
