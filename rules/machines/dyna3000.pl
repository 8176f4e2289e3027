% The DYNA3000 lathe of Shin and Im's paper. X is a radius.
extends(iso).

%!  trait(-Trait) is nondet.
%   This machine is never recognised from a program; it must be named.
trait(lathe).
trait(only_by_name).

%!  units(-Units) is det.
units(mm).

%!  integers(-Reading) is det.
integers(whole).

%!  decimals(+Units, -Usual, -Most) is det.
%   A length is written to 0.01 mm or 0.0001 inch, and never finer.
decimals(mm, 2, 2).
decimals(inch, 4, 4).

%!  trailing_zeros(-DropOrKeep) is det.
trailing_zeros(keep).

%!  scale_expansion(-PerDegree) is det.
%   Nothing is taken off for the screws. The paper's coefficient is measured on the part, and so includes the
%   machine.
scale_expansion(0).

%!  power_on(+Group, -Name) is semidet.
power_on(plane, xz).

%!  g_code(+Number, -Group, -Name) is semidet.
g_code(90, distance, absolute).
% The paper's example starts with G91, yet its arc closes only in absolute coordinates.
g_code(91, distance, absolute).
g_code(92, once, set_position).

% Nothing is taken off for the screws, and two decimals are written: 420 x (1 + 10 x 23.6e-6) = 420.099.
example([temp(30), material('6061')], ["G0 Z420"], ["G0 Z420.10"]).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%. The arc closes because G91 is read as absolute.
example([temp(30), alpha(1.0e-4)],
        ["G91 G0 X10 Z100", "G2 X30 Z80 I20 K0 F100"],
        ["G91 G0 X10.01 Z100.10", "G2 X30.03 Z80.08 I20.02 K0 F100"]).
