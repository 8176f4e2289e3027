% Lathes in Fanuc's code system A, which Haas follows: X is a diameter, and U and W are increments.
extends(iso).

%!  trait(-Trait) is nondet.
trait(lathe).

%!  increment_letter(+Letter, -Axis) is semidet.
%   U, V and W move by increments, so system A has no G91.
increment_letter(u, x).
increment_letter(v, y).
increment_letter(w, z).

%!  rotary_letter(+Letter, -TableOrHead) is semidet.
%   B tilts a milling head, whose length is built into the coordinates.
rotary_letter(b, head).

%!  power_on(+Group, -Name) is semidet.
%   A lathe starts in the XZ plane, with the feed per revolution and X as a diameter.
power_on(plane, xz).
power_on(feed, per_revolution).
power_on(diameter, diameter).
power_on(c_axis, unused).

%!  tool_number(+TWord, -Tool) is det.
%   T0101 is tool 1 with offset 1.
tool_number(Word, Tool) :-
    (   Word >= 100
    ->  Tool is floor(Word / 100)
    ;   Tool = Word
    ).

%!  g_code(+Number, -Group, -Name) is semidet.
%   G90, G92 and G94 are cycles here, and G50 does what G92 does on a mill.
g_code(32, motion, thread).
g_code(50, once, set_position).
g_code(90, motion, turning_pass).
g_code(92, motion, threading_pass).
g_code(94, motion, turning_pass).
g_code(96, speed, surface_speed).
g_code(97, speed, fixed_speed).
g_code(98, feed, per_minute).
g_code(99, feed, per_revolution).
g_code(70, once, finish_profile).
g_code(71, once, rough_profile).
g_code(72, once, rough_profile).
g_code(73, once, repeat_profile).
g_code(74, once, peck_groove).
g_code(75, once, peck_groove).
g_code(76, once, cut_thread).
g_code(91, once, refused("code system B or C; this lathe is set up for system A, with U and W")).

%!  axis_words(+Name, -Use) is semidet.
%   A cycle's axis words are points of the part, but the tool does not end there.
axis_words(turning_pass, point).
axis_words(threading_pass, point).
axis_words(peck_groove, point).
axis_words(cut_thread, point).
axis_words(lathe_hole, point).

%!  code_word(+Name, +Letter, -Role) is semidet.
%   G50 S limits the spindle speed.
code_word(set_position, s, speed_limit).

% On a line, A is its angle, and C is a chamfer only while the spindle turns and has never been an axis.
code_word(line, a, other("the angle of a line")).
code_word(line, r, corner("a corner radius")).
code_word(line, Letter, corner("a chamfer")) :-
    memberchk(Letter, [i, k]).
code_word(line, c, corner("a chamfer")) :-
    mode(c_axis, unused),
    mode(spindle, spindle_on),
    names_axis(_).
code_word(Move, h, rotary) :-
    memberchk(Move, [rapid, line]).

code_word(Thread, Letter, lead) :-
    memberchk(Thread, [thread, threading_pass, cut_thread]),
    memberchk(Letter, [f, e]).
code_word(Thread, q, other("the thread's start angle")) :-
    memberchk(Thread, [thread, threading_pass]).
code_word(Pass, Letter, size("the taper")) :-
    memberchk(Pass, [turning_pass, threading_pass]),
    memberchk(Letter, [r, i, k]).

code_word(repeat_profile, Letter, other("a number of passes")) :-
    memberchk(Letter, [r, d]).
code_word(Cycle, Letter, Role) :-
    is_profile_cycle(Cycle),
    profile_word(Letter, Role).

code_word(peck_groove, Letter, other("a step in least increments")) :-
    memberchk(Letter, [p, q]).
code_word(peck_groove, Letter, allowance("a step or a retract")) :-
    memberchk(Letter, [r, i, k, d]).

code_word(cut_thread, Letter, Role) :-
    (   names_axis(_)
    ->  thread_word(Letter, Role)
    ;   thread_setting(Letter, Role)
    ).

code_word(lathe_hole, Letter, other("a peck, a dwell time or a count")) :-
    memberchk(Letter, [p, q, k, l, i, j]).

is_profile_cycle(Cycle) :-
    memberchk(Cycle, [finish_profile, rough_profile, repeat_profile]).

profile_word(p, other("the profile's first sequence number")).
profile_word(q, other("the profile's last sequence number")).
profile_word(Letter, allowance("a depth of cut, a retract or a finishing allowance")) :-
    memberchk(Letter, [u, w, r, d, i, k]).

% Gives the roles in the first block of a G76, which names no axis.
thread_setting(p, other("packed digits for finishing passes, chamfer and tip angle")).
thread_setting(q, other("the least cut, in least increments")).
thread_setting(r, allowance("the finishing allowance")).

% Gives the roles in the block of a G76 that names the thread's end.
thread_word(Letter, size("the taper")) :-
    memberchk(Letter, [r, i]).
thread_word(k, allowance("the thread's height")).
thread_word(d, allowance("the first cut")).
thread_word(a, other("the tip angle")).
thread_word(p, other("the thread's height in least increments, or the way of infeed")).
thread_word(q, other("the first cut in least increments, or the start angle")).

%!  code_effect(+Name, -Effect) is nondet.
%   P and Q of G70 to G73 name the first and last blocks of the profile.
code_effect(Cycle, profile(p, q)) :-
    is_profile_cycle(Cycle),
    has(p).
code_effect(Pass, sets(cycle, off)) :-
    memberchk(Pass, [turning_pass, threading_pass]).
% The control makes the moves of a cycle, but the points that it is given are those of the part.
code_effect(Cycle, Effect) :-
    once((   memberchk(Cycle, [turning_pass, threading_pass, peck_groove, cut_thread, lathe_hole])
         ;   is_profile_cycle(Cycle)
         )),
    member(Effect, [irregular("a lathe cycle"), plain_points]).
code_effect(lathe_hole, forgets(all)).
code_effect(set_position, Effect) :-
    has(Letter),
    increment_letter(Letter, Axis),
    member(Effect, [forgets(Axis), moves_origin]).
% The offsets of a new tool move the coordinates.
code_effect(any, Effect) :-
    has(t),
    \+ does(call_macro),
    member(Effect, [changes_tool, forgets(all)]).
code_effect(any, sets(c_axis, used)) :-
    (   has(h)
    ;   has(c),
        (   code(g(0))
        ;   code(g(28))
        ;   \+ names_axis(_)
        )
    ).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%, as positions and as increments. The thread's lead is left.
example([machine(fanuc_lathe), temp(30), alpha(1.0e-4)],
        ["G21 G0 X50. Z2.", "G1 U-10. W-30. F0.2", "G32 Z-60. F1.5"],
        ["G21 G0 X50.05 Z2.002", "G1 U-10.01 W-30.03 F0.2", "G32 Z-60.06 F1.5"]).

% G91 shows that the program is for another code system.
example([machine(fanuc_lathe), temp(30), alpha(1.0e-4)], ["G21 G91 G0 X10."], refused).
