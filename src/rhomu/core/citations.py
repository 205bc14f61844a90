"""The papers that several methods cite."""

NOUREDDINI_DOI = "10.1007/BF02637677"
NOUREDDINI = f"Noureddini, Teoh and Clements, JAOCS 69 (1992) 1184, doi:{NOUREDDINI_DOI}"
CEDENO = "Cedeño, Prieto, Alonso and Bada, Grasas y Aceites (1999)"
IULIAN = "Iulian, Nita, Ciocirlan, Catrinciuc and Fedeles, Rev. Chim. (Bucharest)"
RODRIGUEZ_DENSITY = "Rodríguez and Galán, densities of triglyceride and alcohol solutions (1994)"
RODRIGUEZ_VISCOSITY = "Rodríguez and Galán, viscosity of triglyceride and alcohol solutions (1995)"
MEASUREMENTS = (
    "rhomu's fit to the NIST ThermoML Archive (doi:10.18434/mds2-2422), OrVNet, Bilodeau et al. "
    "(doi:10.1016/j.cej.2023.142454) and the handbook fits of thermo"
)
