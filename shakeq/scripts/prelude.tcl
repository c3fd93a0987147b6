# What a Tcl script finds in place of OpenSees. ::shakeq::python calls into tcl.py.

namespace eval ::shakeq {
    variable failed_at ""
    variable has_drawn 0

    proc ask {args} {
        lassign [python {*}$args] is_error reply
        if {$is_error} {error $reply}
        return $reply
    }

    # The innermost command that a file holds.
    proc place {} {
        for {set level [expr {[info frame] - 1}]} {$level > 0} {incr level -1} {
            set frame [info frame $level]
            if {[dict exists $frame file]} {return [list [dict get $frame file] [dict get $frame line]]}
        }
    }

    proc draws {} {
        variable has_drawn
        if {!$has_drawn} {ask draws}
        set has_drawn 1
    }
}

foreach name {source open cd file load unknown} {rename $name ::shakeq::own_$name}

proc source {args} {
    uplevel 1 [list ::shakeq::own_source -encoding utf-8 [::shakeq::ask source [lindex $args end]]]
}
proc open {name {access r} args} {
    if {[string index $name 0] ne "|"} {
        set name [::shakeq::ask [expr {$access in {r rb r+ RDONLY} ? "read" : "write"}] $name]
    }
    ::shakeq::own_open $name $access {*}$args
}
proc cd {{name .}} {::shakeq::own_cd [::shakeq::ask enter $name]}
proc file {option args} {
    if {$option eq "mkdir"} {
        set args [lmap name $args {::shakeq::ask write $name}]
    } elseif {$option in {exists isfile isdirectory readable size} && [llength $args] == 1} {
        set args [list [::shakeq::ask find [lindex $args 0]]]
    }
    uplevel 1 [list ::shakeq::own_file $option {*}$args]
}
proc unknown {args} {
    set ::shakeq::failed_at [::shakeq::place]
    uplevel 1 [list ::shakeq::own_unknown {*}$args]
}
# OpenSees's way to set a variable that another program may vary.
proc pset {name value} {uplevel 1 [list set $name $value]}
proc exit {args} {::shakeq::ask exit}
proc quit {args} {::shakeq::ask exit}

# OpenSees's load hides Tcl's, which packages need.
proc load {args} {
    if {![string is integer -strict [lindex $args 0]]} {return [uplevel 1 [list ::shakeq::own_load {*}$args]]}
    ::shakeq::ask command load {*}$args
}

# These two may end in a body of commands. Named arguments let Tcl keep the body's line numbers.
foreach name {pattern section} {
    proc $name {kind tag {a {}} {b {}} {c {}} {d {}} args} [string map [list NAME $name] {
        set words [lrange [info level 0] 1 end]
        set count [llength $words]
        set has_body [expr {$kind in {Plain MultipleSupport MultiSupport Fiber fiberSec FiberSec FiberSection NDFiber} && $count > 2 + ($kind eq "Plain")
            && ![string is double -strict [lindex $words end]] && ![regexp {^-\w+$} [lindex $words end]]}]
        if {!$has_body} {return [::shakeq::ask command NAME {*}$words]}
        ::shakeq::ask command NAME {*}[lrange $words 0 end-1]
        switch $count {3 {uplevel 1 $a} 4 {uplevel 1 $b} 5 {uplevel 1 $c} 6 {uplevel 1 $d} default {uplevel 1 [lindex $args end]}}
    }]
}

# A fixed seed gives the same job each time.
expr {srand(1)}
rename ::tcl::mathfunc::rand ::shakeq::own_rand
proc ::tcl::mathfunc::rand {} {
    ::shakeq::draws
    ::shakeq::own_rand
}

# OpenSees's Tcl for Windows comes with Tcllib. This is the part of it that models use.
package ifneeded math::statistics 0.1 {
    namespace eval ::math::statistics {
        proc random-normal {mean deviation count} {
            lmap _ [lrepeat $count 0] {
                expr {$mean + $deviation * sqrt(-2 * log(rand())) * cos(2 * acos(-1) * rand())}
            }
        }
        proc random-uniform {least most count} {lmap _ [lrepeat $count 0] {expr {$least + ($most - $least) * rand()}}}
        proc mean {values} {expr {[::tcl::mathop::+ 0.0 {*}$values] / [llength $values]}}
        proc min {values} {::tcl::mathfunc::min {*}$values}
        proc max {values} {::tcl::mathfunc::max {*}$values}
    }
    package provide math::statistics 0.1
}
