# LPL with a loop, added from outside: lpl.ms is not changed.
#
#   WHILE A < 10 DO LET A := A + 1; OUTPUT A OD

.SYNTAX Program;
.IMPORT "lpl.ms";

_Action /= While;
Keyword /= "WHILE"i / "DO"i / "OD"i;

# Stack 4 holds the labels that begin the open loops.
While = "WHILE"i .LGEN(*4) .OUT(*4(0) ':') Condition
        "DO"i Statement (';' Statement)* ';'? "OD"i
        .OUT(, 'JP', *4 / *3 ':');

.END;
