# Three storeys and two bays under their weight, in kips and inches, in the forms of older scripts.
wipe
model BasicBuilder -ndm 2 -ndf 3
set g 386.09
set storeys 3

uniaxialMaterial Concrete02 1 -4.5 -0.002 -3.0 -0.015 0.2 0.4 200.0
uniaxialMaterial Steel02 2 60.0 29000.0 0.015 18.0 0.925 0.15

proc rectangle {tag depth width top bottom} {
    set y [expr {$depth / 2.0}]
    set z [expr {$width / 2.0}]
    section fiberSec $tag {
        patch quadr 1 12 1 -$y -$z $y -$z $y $z -$y $z
        layer straight 2 $top 0.79 [expr {$y - 2}] -$z [expr {$y - 2}] $z
        layer straight 2 $bottom 0.79 [expr {2 - $y}] -$z [expr {2 - $y}] $z
    }
}
rectangle 1 20 20 4 4
rectangle 2 22 14 4 3
geomTransf PDelta 1
geomTransf Linear 2

for {set floor 0} {$floor <= $storeys} {incr floor} {
    foreach line {1 2 3} {
        set tag [expr {10 * $floor + $line}]
        node $tag [expr {240.0 * ($line - 1)}] [expr {132.0 * $floor}]
        if {$floor == 0} continue
        mass $tag [expr {45 / $g}] 1e-9 0
        element nonlinearBeamColumn $tag [expr {$tag - 10}] $tag 4 1 1
        if {$line > 1} {
            element beamWithHinges [expr {100 + $tag}] [expr {$tag - 1}] $tag 2 14.0 2 14.0 3800.0 300.0 6000.0 2
        }
    }
}
fixY 0.0 1 1 1

pattern Plain 1 Linear {
    foreach tag [getNodeTags] {
        if {[nodeCoord $tag 2] > 0} {load $tag 0.0 -45.0 0.0}
    }
}
constraints Plain
numberer RCM
system BandGeneral
test NormDispIncr 1e-8 50
algorithm Newton
integrator LoadControl 0.1
analysis Static
analyze 10
loadConst -time 0.0
