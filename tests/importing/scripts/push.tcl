pattern Plain 2 Linear {
    foreach floor {1 2 3} {load ${floor}1 [expr {$floor / 6.0}] 0.0 0.0}
}
integrator DisplacementControl 31 1 0.04
while {[nodeDisp 31 1] < 8.0} {
    if {[analyze 1] != 0} {error "no equilibrium at [nodeDisp 31 1]"}
}
