name: Apartment block, lateral force method of EAK 2000
analysis:
  type: response_spectrum
  method: lateral_force
  spectrum: {type: eak2000, ground: B, ag_g: 0.24}
  behaviour_factor: 1.7
  accidental_eccentricity: 0  # assumed; the codes ask for 0.05
