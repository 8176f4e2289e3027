% A bed mill whose X screw warms unevenly.
extends(fanuc_mill).

%!  integers(-Reading) is det.
%   The control reads X100 as 0.1 mm.
integers(increments).

%!  travel(+Axis, -FromMm, -ToMm) is semidet.
%   X runs 760 mm from its home.
travel(x, -760, 0).

%!  expansion(-Axis, -FromMm, -ToMm, -PerDegree) is nondet.
%   Beyond X400 the net growth is 60% greater.
expansion(x, 0, 400, 1.0e-5).
expansion(x, 400, 760, 1.6e-5).

% 400 x 10 x 1.0e-5 + 100 x 10 x 1.6e-5 = 0.056
example([temp(30)], ["G21 G0 X500."], ["G21 G0 X500.056"]).
