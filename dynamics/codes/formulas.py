"""Each check's formula, as the report prints it: the demand on the left, and the capacity on the right."""

TOWERS = "towers"
_BOWING = "χ by the buckling curve, from λ = √(A·fy/Ncr)"
_SPACINGS = {
    "spacing of links": "the radial spacing ≤ the clause's limit",
    "spacing of legs": "the spacing along a ring ≤ the clause's limit",
    "extent of links": "1.5 depths ≤ the width of the reinforced zone",
}
_WHOLE = {"stability as a whole": "1 ≤ αcr, the factor on the combination at which the frame buckles"}
_FORMULAS = {
    "EN 1993-1-1": {
        **_WHOLE,
        "tension": "NEd ≤ A·fy/γM0",
        "tension at holes": "NEd ≤ 0.9·Anet·fu/γM2",
        "compression": "NEd ≤ A·fy/γM0",
        "bending about": "MEd ≤ W·fy/γM0, with Wpl in classes 1 and 2, and Wel in class 3",
        "shear along": "VEd ≤ Av·fy/(√3·γM0), less what torsion takes",
        "resultant shear": "√(Vy² + Vz²) ≤ Av·fy/(√3·γM0), less what torsion takes",
        "torsion": "TEd/(Wt·fy/(√3·γM0)) ≤ 1",
        "bending with axial force and shear": "in classes 1 and 2, the greatest of N/NRd, M/MN and "
        "(My/MN,y)^α + (Mz/MN,z)^β ≤ 1; at most, and in class 3, N/NRd + My/My,Rd + Mz/Mz,Rd. "
        "Past half the shear resistance, fy is times 1 − (2V/VRd − 1)²",
        "bending with warping": "the ratio of 6.2.9 + σw/(fy/γM0) ≤ 1",
        "buckling about": f"NEd ≤ χ·A·fy/γM1; {_BOWING}",
        "torsional buckling": f"NEd ≤ χ·A·fy/γM1; {_BOWING}, with Ncr = (G·It + π²·E·Iw/L²)·A/(Iy + Iz)",
        "lateral-torsional buckling": "My,Ed ≤ χLT·Wy·fy/γM1; χLT by its curve, from λLT = √(Wy·fy/Mcr)",
        "compression with bending (6.61)": "N/(χy·NRd) + kyy·My/(χLT·My,Rd) + kyz·Mz/Mz,Rd ≤ 1, with k by Annex B",
        "compression with bending (6.62)": "N/(χz·NRd) + kzy·My/(χLT·My,Rd) + kzz·Mz/Mz,Rd ≤ 1, with k by Annex B",
    },
    "EN 1993-1-8": {
        "end plate in bending": "MEd ≤ Σ hr·Ftr,Rd over the rows of bolts, each at its weakest component",
        "end plate with axial force": "MEd/Mj,Rd + NEd/Nj,Rd ≤ 1",
        "column's web panel in shear": "Vwp,Ed ≤ 0.9·fy·Avc/(√3·γM0)",
        "bolts in shear and bearing": "VEd ≤ the bolts' resistance in shear or bearing, less what their tension takes",
        "flange welds": "M/z + N/2 ≤ the resistance of a flange's welds, by fu/(βw·γM2)",
        "web welds in shear": "VEd ≤ Σ a·l·fu/(√3·βw·γM2)",
        "base plate and anchors in tension": "FT,Ed ≤ the weakest mode of the T-stub of a row of anchors",
        "base in compression": "FC,Ed ≤ the resistance of the concrete under a flange, or of the flange",
        "base in shear": "VEd ≤ n·Fvb,Rd + Cf·NEd",
        "anchors in the concrete": "((N/NRd)^1.5 + (V/VRd)^1.5)^(2/3) ≤ 1",
    },
    TOWERS: {
        "": "the factored stress ≤ the wall's resistance",
        "yielding": "the factored stress, with second-order moments ≤ fy/γM0",
        "shell buckling": "the factored stress ≤ χ·fy/γM1, by EN 1993-1-6 D.1.2 with Cx = 0.6",
        "bolts in tension": "the factored stress ≤ 0.9·0.85·fub/γM2, for a cut thread",
        "overturning": "the factored moment ≤ that of 0.9 times the weight about an edge, or the capacity given",
        "buckling under its weight": "the factored weight over the critical one ≤ 1",
    },
    "EN 1990": {"": "the deflection, with creep ≤ the span over the ratio"},
    "EN 1998-1": {
        "damage limitation": "ν·dr ≤ the limit times the storey's height",
        "θ": "θ = Ptot·dr/(Vtot·h) ≤ its limit",
    },
    "EN 1992-1-1": {
        **_SPACINGS,
        "punching": "β·VEd/(u1·d) ≤ vRd,c = CRd,c·k·(100·ρ·fck)^(1/3), at least vmin; "
        "with links, 0.75·vRd,c + 1.5·Asw·fywd,ef/(sr·u1)",
        "punching beyond the links": "β·VEd/(uout·d) ≤ vRd,c",
        "crushing at the face": "β·VEd/(u0·d) ≤ the crushing factor times 0.6·(1 − fck/250)·fck/γc",
        "moment handed to the column": "the moment at the edge over 0.17·be·d²·fck ≤ 1",
    },
    "ACI 318M-14": {
        **_SPACINGS,
        "punching": "Vu/(b0·d) + γv·Msc·c/Jc ≤ φ·√f′c·min(0.33, 0.17·(1 + 2/β), 0.083·(2 + αs·d/b0)); "
        "with links, φ·min(0.17·√f′c + vs, 0.5·√f′c) if that is more",
        "punching beyond the links": "vu ≤ φ·0.17·√f′c, on the outer contour",
        "links for any drift": "0.29·√f′c ≤ vs = Av·fyt/(b0·s)",
        "drift without links": "the drift ratio ≤ max(0.035 − 0.05·vug/(φ·vc), 0.005)",
    },
    "SNiP 2.03.01-84": {
        **_SPACINGS,
        "punching": "F ≤ Fb = Rbt·um·h0; with links, Fb + 0.8·Fsw, at most 2·Fb",
        "punching beyond the links": "F ≤ Rbt·um·h0, on the outer contour",
    },
    "SP 63.13330": {**_SPACINGS, "punching": "F/Fult + min(M/Mult, F/(2·Fult)) ≤ 1; Fult = Rbt·u·h0, raised by links"},
    "SNiP II-25-80": {
        **_WHOLE,
        "tension": "N/Fnet ≤ Rt",
        "compression": "N/Fnet ≤ Rc",
        "bending": "My/Wy + Mz/Wz ≤ Rb",
        "shear": "Q·S/(I·b) ≤ Rs",
        "tension with bending": "N/Fnet + (M/W)·Rt/Rb ≤ Rt",
        "tension across the grain": "1.5·M/(r·F) ≤ Rt90",
        "buckling about": "N/F ≤ φ·Rc; φ = 1 − 0.8·(λ/100)² up to λ = 70, and then 3000/λ²",
        "slenderness": "λ = l0/r ≤ its limit",
        "compression with bending": "N/Fnet + M/(ξ·W) ≤ Rc; ξ = 1 − N/(φ·Rc·F)",
        "lateral stability": "M/W ≤ φM·Rb; φM = 140·b²·kf/(l·h)",
        "stability out of plane": "N/(φ·Rc·F) + (M/(ξ·φM·Rb·W))^n ≤ 1",
        "dowels": "N ≤ the dowels times their shear planes times T, the least of bearing and of bending",
        "thickness for nails": "4·d ≤ the thinnest piece",
        **dict.fromkeys(("spacing", "distance"), "the least that the clause allows ≤ the distance given"),
    },
}


def formula_of(code: str, check: str) -> str | None:
    """A check is found by the start of its name, the longest first."""
    own = _FORMULAS.get(code, {})
    starts = [start for start in own if check.startswith(start)]
    return own[max(starts, key=len)] if starts else None
