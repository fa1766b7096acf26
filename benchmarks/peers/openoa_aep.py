"""OpenOA's own preparation of La Haute Borne, then its 2,000-draw AEP. Takes the folder of CSV files."""

import sys

from examples import project_ENGIE
from openoa.analysis.aep import MonteCarloAEP

analysis = MonteCarloAEP(project_ENGIE.prepare(sys.argv[1]), reanalysis_products=["era5", "merra2"])
analysis.run(num_sim=2000)
print(f"{analysis.results.aep_GWh.mean():.2f} GWh")
