% How precut writes new words and numbers, unless the control's own file says otherwise.

internal(largest_inverse_feed(-f:positive), one, "The largest F to give a piece of a move in inverse time.").

factor_decimals(7).
radius_margin(0).

% The tightest that a control's tolerance on arcs is known to be set to.
arc_fit(0.002).

% About what a drill wanders, and what a good machine repeats to.
repeat_drift(hole, 0.01).
repeat_drift(move, 0.005).

% The most that a Fanuc takes.
largest_inverse_feed(9999.999).
