name: Apartment block, incremental analysis
analysis:
  type: ida
  dt: 0.01
  limit_states: {significant damage: 0.02}  # assumed, as is the drift at collapse
  collapse_drift: 0.04  # its columns are not tied for more, and the model cannot fail in shear
  accidental_eccentricity: 0  # assumed; the codes ask for 0.05
