# yaml-language-server: $schema=shakeq.schema.json
# Numbers are in kN, m, t, s and kPa. Any with a dimension may carry its own unit instead: 60 MPa, 300 cm.
# Check it with `shakeq validate THIS_FILE`, and run it with `shakeq run THIS_FILE --out results`.
# Both show each model's weight, mass and periods: see that they are what you expect.
name: My first study

analysis:
  type: time_history  # or ida, pushover, modal, response_spectrum, spectra, ...
  scales: [1]         # each multiplies every record

records:
  # Artificial ones, matched to a code's spectrum. For your own, put in their place:
  #   - {file: "motions/*.AT2"}
  #   - {file: bare-numbers.txt, dt: 0.01, units: m/s2}
  - artificial: {count: 3, target: {type: en1998, spectrum_type: 1, ground: B, ag_g: 0.24}}

models:
  - name: three storeys
    type: storeys  # or frame, building, tower
    storeys:       # bottom first; leave out yield_shear and hardening for an elastic storey
      - {height: 3, mass: 300, stiffness: 250000, yield_shear: 2600, hardening: 0.05}
      - {height: 3, mass: 300, stiffness: 220000, yield_shear: 2200, hardening: 0.05}
      - {height: 3, mass: 250, stiffness: 180000, yield_shear: 1300, hardening: 0.05}
    damping: {ratio: 0.05}

foundations:  # the others are compared with the first
  - {name: fixed, type: fixed}
  - name: raft
    type: rocking  # or springs
    soil: {shear_modulus: 60 MPa, poisson: 0.3, undrained_strength: 150}
    footings:
      base: {length: 6, width: 6, mass: 80, rotary_inertia: 240}  # length lies along the shaking
