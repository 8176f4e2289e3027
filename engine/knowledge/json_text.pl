/*  Terms as JSON: atoms and strings become strings, and f(A, B) becomes {"t": ["f", A, B]}.
    library(http/json) would do, but takes longer to load than a short program takes to correct.
*/
:- module(precut_json, [json_text/2]).

%!  json_text(+Term, -Json:atom) is det.
json_text(Term, Json) :-
    (   acyclic_term(Term) -> Finite = Term ; Finite = failed(endless, endless, none) ),
    with_output_to(atom(Json), value(Finite)).

value(Term) :- var(Term), !, write(null).
value(Term) :- integer(Term), abs(Term) < 1.0e18, !, write(Term).
value(Term) :- number(Term), !,
    (   abs(Term) < 1.0e300 -> Float is float(Term), write(Float)
    ;   Term > 0 -> write('Infinity')
    ;   Term < 0 -> write('-Infinity')
    ;   write('NaN')
    ).
value(Term) :- is_list(Term), !, array(Term).
value(Term) :- atomic(Term), !,
    atom_codes(Term, Codes), put_char('"'), characters(Codes), put_char('"').
value(Term) :-
    compound_name_arguments(Term, Name, Arguments),
    write('{"t":'), array([Name|Arguments]), put_char('}').

array([]) :- write('[]').
array([First|Rest]) :- put_char('['), value(First), elements(Rest).

elements([]) :- put_char(']').
elements([Next|Rest]) :- put_char(','), value(Next), elements(Rest).

characters([]).
characters([Code|Codes]) :- character(Code), characters(Codes).

character(Code) :- Code > 34, Code < 127, Code =\= 92, !, put_code(Code).
character(32) :- !, put_char(' ').
character(Code) :- Code < 0x10000, !, format('\\u~|~`0t~16r~4+', [Code]).
character(Code) :-
    High is 0xD800 + ((Code - 0x10000) >> 10), Low is 0xDC00 + (Code /\ 0x3FF),
    character(High), character(Low).
