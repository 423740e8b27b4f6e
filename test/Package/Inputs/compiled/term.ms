.SYNTAX Term;
Term = '#' .NUMBER;
.END;
