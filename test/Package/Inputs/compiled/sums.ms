.SYNTAX Sum;
.IMPORT "term.ms";
Sum = Term ('+' Term .CGEN(*, * + *))* .DO(total, *);
.END;
