% A machine as a shop wrote it for the first release. It must keep opening, so never edit it.
extends(fanuc_mill).

integers(increments).
travel(x, -760, 0).

material_expansion(peek, 80.0e-6).
expansion(x, 0, 400, 1.0e-5).
expansion(x, 400, 760, Net) :- job(temp, T), T > 25, Net is 1.6e-5.

correction(spindle_dwell, "The spindle needs 3 seconds to reach its speed.").
watches(spindle_dwell) :- code(m(3)).
proposes(spindle_dwell, insert_after("G4 P3000")).

% 400 x 10 x 1.0e-5 + 100 x 10 x 1.6e-5 = 0.056
example([temp(30)], ["G21 G0 X500."], ["G21 G0 X500.056"]).
