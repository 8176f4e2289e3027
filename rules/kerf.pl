% A torch or beam removes its own width, so it runs half that to the side of the contour.

internal(cutting, one, "The torch is on in the block in question.").
internal(compensation_word(-letter), all, "A word of the block that only serves G40, G41 or G42.").

compensation_entry(lead_in).

% A kerf that the job gives wins over one in the program.
kerf_offset(Mm) :- kerf(Width), !, Mm is Width / 2.
kerf_offset(Mm) :- stated_kerf(Width), Mm is Width / 2.

kerf_side(left) :- mode(compensation, left).
kerf_side(right) :- mode(compensation, right).

% The sheet is scrap, an outline is a part, a contour in that is a hole, and so on.
scrap_side(Depth, outside) :- Depth mod 2 =:= 0, !.
scrap_side(_, inside).

% An M code that no rule names may have lit the torch.
cutting :- \+ mode(marker, marker_on), ( mode(spindle, spindle_on) ; mode(unnamed_m_code, seen) ), !.

compensation_word(Letter) :- kerf_word(Letter), has(Letter).
compensation_word(Letter) :-
    once(( does(left) ; does(right) ; does(compensation_off) )),
    has(Letter), ( Letter == d, \+ does(surface_speed) ; does(Side), memberchk(Side, [left, right]), code_word(Side, Letter, _) ).

% The ends of a closed cut may miss each other by the rounding of a drawing.
closing_gap(0.01).

says(kerf(Mm), ["the kerf is ", Mm, " mm wide"]).
says(stated_kerf(Mm), ["the program gives the kerf as ", Mm, " mm"]).
says(kerf_offset(Mm), ["so the torch runs ", Mm, " mm from the contour"]).
says(kerf_side(Side), ["it runs on the ", Side]).
says(mode(compensation, left), "G41 is in force").
says(mode(compensation, right), "G42 is in force").
says(scrap_side(Depth, Side), ["the contour lies within ", Depth, " others, so the scrap is ", Side, " it"]).
says(compensation_entry(step_out), "the torch steps straight out to the offset path").
says(compensation_entry(lead_in), "the first move leads onto the offset path").
