"""Works out which words of a text are denied or warned against, and so are no offence."""

from dataclasses import dataclass

from moderation.screen.patterns import Pattern
from moderation.screen.positions import Index, spread
from moderation.screen.syntax import SENTENCE_ENDS
from moderation.screen.tokens import COMMA

# No cover reaches further than this many words, however the text is punctuated.
REACH = 50

_COMMAS = frozenset({COMMA})


@dataclass(frozen=True)
class Disclaimers:
    # Each of these four is named for what it covers.
    next_word: Pattern
    rest_of_clause: Pattern
    clause_so_far: Pattern
    list_below: Pattern
    # Words that open a new clause and so end the cover.
    new_clause: Pattern
    # Words such as "but", which end the cover and also keep a rule's `unless` from reaching across.
    contrast: Pattern
    # Words which show that the commas before them separate the items of a list, not clauses.
    list_goes_on: Pattern
    # Words such as "the law" or "scammers", whose sentence may be describing an offence. It is reviewed, not blocked.
    doubt: Pattern

    def covered(self, index: Index) -> int:
        onward, backward, listed = (
            self.rest_of_clause.ends(index),
            self.clause_so_far.starts(index),
            self.list_below.ends(index),
        )
        covered = self.next_word.ends(index)
        if not (onward or backward or listed):
            return covered

        same_clause = index.everywhere & ~self.new_clause.starts(index) & ~self.contrast.starts(index)
        same_sentence = same_clause & ~index.before(SENTENCE_ENDS)
        in_a_list = spread(self.list_goes_on.starts(index), same_sentence, REACH, forward=False)
        clause_commas = index.before(_COMMAS) & ~in_a_list
        # Pauses never repeat within a field, so two in a row are the seam between fields.
        stops = index.before(SENTENCE_ENDS)
        field_ends = stops & stops >> 1
        return (
            covered
            | spread(onward, same_sentence & ~clause_commas, REACH, forward=True)
            | spread(backward, same_sentence, REACH, forward=False)
            | spread(listed, same_clause & ~field_ends, REACH, forward=True)
        )
