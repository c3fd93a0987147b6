# A made-up record of 10 s, and a loop of its own.
set channel [open record.txt w]
for {set at 0} {$at <= 1000} {incr at} {
    set t [expr {$at / 100.0}]
    puts $channel [expr {0.06 * $t * (10 - $t) * exp(-$t / 3) * (sin(7.3 * $t) + sin(15.1 * $t) + sin(31 * $t))}]
}
close $channel

set omega [expr {sqrt([lindex [eigen 2] 0])}]
rayleigh [expr {0.05 * $omega}] 0 [expr {0.02 / $omega}] 0
pattern UniformExcitation 2 1 -accel "Series -dt 0.01 -filePath record.txt -factor $g"
recorder Node -file roof.out -time -node 31 -dof 1 disp
integrator Newmark 0.5 0.25
analysis Transient
while {[getTime] < 9.999} {
    if {[analyze 1 0.01] != 0} {error "no equilibrium at [getTime]"}
}
