name: Apartment block, pushover
analysis:
  type: pushover
  pattern: modal
  target_drift: 0.02
  spectrum: {type: eak2000, ground: B, ag_g: 0.24}
  damage: {seismic_detailing: false}
  accidental_eccentricity: 0  # assumed; the codes ask for 0.05
