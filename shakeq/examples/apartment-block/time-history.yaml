name: Apartment block, time history
analysis:
  type: time_history
  dt: 0.005
  free_vibration: 3
  damage: {seismic_detailing: false}
  accidental_eccentricity: 0  # assumed; the codes ask for 0.05
