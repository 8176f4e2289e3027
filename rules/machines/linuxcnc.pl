% LinuxCNC on a mill, router or plasma table.
extends(linuxcnc_language).

%!  trait(-Trait) is nondet.
trait(mill).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%. An arc is in the XY plane without a G17.
example([temp(30), alpha(1.0e-4)],
        ["G21 G0 X30 Y0", "G3 X0 Y30 I-30 F500"],
        ["G21 G0 X30.03 Y0", "G3 X0 Y30.03 I-30.03 F500"]).
