% LinuxCNC on a lathe. X is a radius until G7.
extends(linuxcnc_language).

%!  trait(-Trait) is nondet.
trait(lathe).

%!  power_on(+Group, -Name) is semidet.
%   Arcs are in the XZ plane without a G18.
power_on(plane, xz).
