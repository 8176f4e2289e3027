% Numbered subprograms.

%!  m_code(+Number, -Group, -Name) is semidet.
m_code(98, once, call_subprogram).
m_code(99, once, return).

%!  after_move(+MCode) is semidet.
%   A call or a return is made once the block's move has ended.
after_move(98).
after_move(99).
after_move(Code) :-
    m_code(Code, _, Name),
    memberchk(Name, [call_subprogram, call_block, return]).

%!  code_word(+Name, +Letter, -Role) is semidet.
code_word(call_subprogram, p, other("a program number")).
code_word(call_subprogram, l, other("a number of repeats")).
code_word(return, p, other("a sequence number")).

%!  code_effect(+Name, -Effect) is nondet.
%   M98 calls the program that P names, L times, and M99 returns. The effect of a call is calls(What,
%   TargetLetter, RepeatLetter), where What is program, block, macro, later (a macro run after each move) or
%   elsewhere.
code_effect(call_subprogram, calls(program, p, l)) :-
    has(p).
code_effect(return, returns(p)).

% Lengths grow by (30 - 20) x 1.0e-4 = 0.1%.
% The subprogram's text is corrected once, though it runs three times.
example([machine(fanuc_mill), temp(30), alpha(1.0e-4)],
        ["G21 G0 X0.", "M98 P100 L3", "M30", "O100", "G91 G0 X20.", "M99"],
        ["G21 G0 X0.", "M98 P100 L3", "M30", "O100", "G91 G0 X20.02", "M99"]).
