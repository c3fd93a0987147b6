
# One middle frame of a station canopy, in three designs. What is assumed, and not known of it, is marked so.
models:
  - name: fixed bases
    <<: &frame
      type: frame
      plane: xz
      materials: {S235: {type: steel, yield_strength: 235 MPa}}
      envelope:
        roof: ["rafter*", "haunch*"]
        walls: ["column*"]
        spacing: 5.5
        length: 60.5
        roof_cladding: 0.48  # 0.30, and 0.18 for purlins, rails and bracing, from the published weight
        wall_cladding: 0.48
        snow: {ground_load: 0.8}
        wind: {basic_speed: 33, terrain: IV, open_gable: true}
      loads: {steel: {self_weight: true}}
      gravity: {steel: 1, cladding: 1}
      mass_from: {steel: 1, cladding: 1}
      floors: [{nodes: [eaves left]}]
    sections:
      HEB 360: {<<: &steel {material: S235, elastic: true}, type: rolled, profile: HEB 360}
      IPE 500: {<<: *steel, type: rolled, profile: IPE 500}
      haunch tip: {<<: &haunch {<<: *steel, type: welded_i, width: 0.2, web: 10.2 mm, flange: 16 mm}, depth: 0.5}
      haunch root: {<<: *haunch, depth: 0.75}  # assumed
    nodes:
      <<: &corners {base left: [0, 0, 0], eaves left: [0, 0, 9.9], ridge: [10, 0, 13.5],
                    base right: [20, 0, 0], eaves right: [20, 0, 9.9]}
      tip left: [1.976, 0, 10.6114]
      tip right: [18.024, 0, 10.6114]
    members:
      - {name: column left, nodes: [base left, eaves left], section: HEB 360}
      - {name: column right, nodes: [base right, eaves right], section: HEB 360}
      - {name: haunch left, nodes: [eaves left, tip left], section: haunch root, end_section: haunch tip}
      - {name: haunch right, nodes: [eaves right, tip right], section: haunch root, end_section: haunch tip}
      - {name: rafter left, nodes: [tip left, ridge], section: IPE 500}
      - {name: rafter right, nodes: [tip right, ridge], section: IPE 500}
    supports: [{node: base left, fix: [ux, uz, ry]}, {node: base right, fix: [ux, uz, ry]}]

  - name: three hinges
    <<: *frame
    sections: &tapers
      foot: {<<: &column {<<: *steel, type: welded_i, web: 15 mm, flange: 25 mm}, depth: 0.2, width: 0.2}
      waist: {<<: *column, depth: 0.375, width: 0.25}
      head: {<<: *column, depth: 0.55, width: 0.3}
      heel: {<<: &rafter {<<: *column, web: 12 mm}, depth: 0.55, width: 0.3}
      third: {<<: *rafter, depth: 0.4333, width: 0.2667}
      toe: {<<: *rafter, depth: 0.2, width: 0.2}
      box: {<<: *steel, type: box, width: 0.14, depth: 0.14, thickness: 10 mm}
    nodes: &knees
      <<: *corners
      waist left: [0, 0, 4.95]  # assumed: where the knee braces go. Their length follows from the published weight
      waist right: [20, 0, 4.95]
      third left: [3.3333, 0, 11.1]
      third right: [16.6667, 0, 11.1]
    members:
      - &a {name: column left low, nodes: [base left, waist left], section: foot, end_section: waist}
      - &b {name: column right low, nodes: [base right, waist right], section: foot, end_section: waist}
      - &c {name: column left high, nodes: [waist left, eaves left], section: waist, end_section: head}
      - &d {name: column right high, nodes: [waist right, eaves right], section: waist, end_section: head}
      - &e {name: haunch left, nodes: [eaves left, third left], section: heel, end_section: third}
      - &f {name: haunch right, nodes: [eaves right, third right], section: heel, end_section: third}
      - &g {name: rafter left, nodes: [third left, ridge], section: third, end_section: toe, releases: {end: [moment_y]}}
      - &h {name: rafter right, nodes: [third right, ridge], section: third, end_section: toe}
    supports: &pins [{node: base left, fix: [ux, uz]}, {node: base right, fix: [ux, uz]}]

  - name: knee braces
    <<: *frame
    sections: *tapers
    nodes: *knees
    members: [*a, *b, *c, *d, *e, *f, *g, *h,
              {name: knee left, nodes: [waist left, third left], section: box, type: truss},
              {name: knee right, nodes: [waist right, third right], section: box, type: truss}]
    supports: *pins

checks:
  # Assumed: rails and purlins with stays hold both flanges at the third points. In the plane, the lengths are
  # those of the frames' elastic buckling under snow, rounded up.
  - {<<: &held {type: steel, buckling_length_z: 3.55, lateral_length: 3.55}, members: ["column*"], buckling_length_y: 12}
  - {<<: *held, members: ["rafter*", "haunch*"], buckling_length_y: 21}
  - {<<: *held, models: [fixed bases], members: ["rafter*", "haunch*"], buckling_length_y: 19}
  - {<<: *held, models: [three hinges], members: ["column*"], buckling_length_y: 21}
  - {<<: *held, models: [three hinges], members: ["rafter*", "haunch*"], buckling_length_y: 31}
  - {type: steel, members: ["knee*"], buckling_length_y: 7, buckling_length_z: 7, lateral_length: 7, sway: false}
  # Assumed: both joints, which were sized here, their rigidity, and the anchors' hold in the concrete.
  - type: end_plate
    models: [fixed bases]
    members: ["haunch*"]
    end: start
    against: HEB 360
    stiffened: true
    rows: [-0.43, -0.3, -0.21, 0.21, 0.3, 0.43]
    <<: &plate {yield_strength: 235 MPa, ultimate_strength: 360 MPa, weld_correlation: 0.8, flange_weld: 10 mm, web_weld: 6 mm,
                stiffness_checked: true}
    bolt: {diameter: 20 mm, grade: 10.9}
    gauge: 0.12
    thickness: 25 mm
    width: 0.24
    length: 0.96
  - type: column_base
    models: [fixed bases]
    members: ["column*"]
    end: start
    <<: *plate
    bolt: {diameter: 36 mm, grade: 8.8}
    gauge: 0.28
    thickness: 55 mm
    width: 0.5
    length: 0.64
    yield_strength: 215 MPa
    anchor_offset: 0.25
    anchor_hold: [400, 100]
    concrete_strength: 25 MPa
