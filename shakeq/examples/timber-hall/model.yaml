
# A three-hinged glulam frame of 18 m with curved knees, in two depths. It is made up for this example.
models:
  - name: 650 mm knee
    <<: &frame
      type: frame
      plane: xz
      materials: {pine: {type: timber, modulus: 10 GPa, shear_modulus: 500 MPa, density: 0.5}}
      nodes:
        base left: [0, 0, 0]
        base right: [18, 0, 0]
        L0: [0, 0, 2.158]
        R0: [18, 0, 2.158]
        L1: [0.163, 0, 3.134]
        R1: [17.837, 0, 3.134]
        L2: [0.635, 0, 4.004]
        R2: [17.365, 0, 4.004]
        L3: [1.365, 0, 4.673]
        R3: [16.635, 0, 4.673]
        L4: [2.272, 0, 5.068]
        R4: [15.728, 0, 5.068]
        ridge: [9, 0, 6.75]
      members:
        - {name: post left, nodes: [base left, L0], section: base, end_section: knee}
        - {name: knee left low 1, nodes: [L0, L1], section: knee}
        - {name: knee left low 2, nodes: [L1, L2], section: knee}
        - {name: knee left high 1, nodes: [L2, L3], section: knee}
        - {name: knee left high 2, nodes: [L3, L4], section: knee}
        - {name: rafter left, nodes: [L4, ridge], section: knee, end_section: ridge, releases: {end: [moment_y]}}
        - {name: post right, nodes: [base right, R0], section: base, end_section: knee}
        - {name: knee right low 1, nodes: [R0, R1], section: knee}
        - {name: knee right low 2, nodes: [R1, R2], section: knee}
        - {name: knee right high 1, nodes: [R2, R3], section: knee}
        - {name: knee right high 2, nodes: [R3, R4], section: knee}
        - {name: rafter right, nodes: [R4, ridge], section: knee, end_section: ridge}
      supports: [{node: base left, fix: [ux, uz]}, {node: base right, fix: [ux, uz]}]
      envelope:
        roof: ["rafter*", "knee*high*"]
        walls: ["post*", "knee*low*"]
        spacing: 4.5
        length: 45
        roof_cladding: 0.6
        wall_cladding: 0.4
        snow: {ground_load: 1.5}
        wind: {basic_speed: 25, terrain: III}
      loads: {timber: {self_weight: true}}
      gravity: {timber: 1, cladding: 1, snow: 0.5}
      mass_from: {timber: 1, cladding: 1, snow: 0.5}
      floors: [{nodes: [L2]}]
    sections:
      base: &base {type: rectangle, material: pine, width: 0.18, depth: 0.45}
      ridge: &ridge {<<: *base, depth: 0.3}
      knee: {<<: *base, depth: 0.65}
  - name: 950 mm knee
    <<: *frame
    sections: {base: *base, ridge: *ridge, knee: {<<: *base, depth: 0.95}}

checks:
  - &glulam
    type: timber
    grade: 2
    glued: true
    buckling_length_y: 13.05  # the axis of half the frame
    buckling_length_z: 3  # purlins and rails, with stays
    lateral_length: 3
    long_term: [ULS 1.2 timber + 1.2 cladding]
    short_term: ["*wind*"]
  - {<<: *glulam, members: ["knee*"], radius: 3, service_factor: 0.95}  # for thin laminations, bent
  - {<<: *glulam, members: ["post*"], net_area_ratio: 1}  # the dowels' holes are at the pin, away from the moment
  - {type: dowels, members: ["post*"], end: start, count: 10, diameter: 20 mm, middle: 0.18, short_term: ["*wind*"],
     spacing: {along: 0.14, across: 0.07, end: 0.14, edge: 0.06}}
