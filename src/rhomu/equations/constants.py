"""Physical constants, reference states and conversion factors."""

R = 8.31446261815324  # J/(mol K), exact in the SI
ATMOSPHERE = 101325.0  # Pa, exact
BAR = 1e5  # Pa
ZERO_CELSIUS = 273.15  # K
ROOM_T = 298.15  # K: the T0 of rhomu's own curves

GRAMS_PER_KG = 1000.0
LITRES_PER_M3 = 1000.0
CM3_PER_M3 = 1e6
PA_PER_MPA = 1e6

# Numbers of components.
BINARY = 2
TERNARY = 3
