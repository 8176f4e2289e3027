% LinuxCNC on a lathe. X is a radius until G7.
extends(linuxcnc_language).

%!  trait(-Trait) is nondet.
trait(lathe).

%!  power_on(+Group, -Name) is semidet.
%   Arcs are in the XZ plane without a G18.
power_on(plane, xz).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%. The arc closes in the XZ plane, with X as a radius.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 X10 Z0", "G3 X20 Z-10 K-10 F100"],
        ["G21 G0 X10.01 Z0", "G3 X20.02 Z-10.01 K-10.01 F100"]).

% Under G7 the same arc has twice the X.
example([temp(30), alpha(1.0e-4)],
        ["G21 G7 G0 X20 Z0", "G3 X40 Z-10 K-10 F100"],
        ["G21 G7 G0 X20.02 Z0", "G3 X40.04 Z-10.01 K-10.01 F100"]).
