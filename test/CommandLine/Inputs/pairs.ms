.SYNTAX Pairs;
Pairs = Pair $(',' Pair);
Pair  = .ID '=' Value .OUT(* ' ' *);
Value = .NUMBER / .ID;
.END;
