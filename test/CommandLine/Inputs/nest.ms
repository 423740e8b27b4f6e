.SYNTAX Nest;
Nest = '(' Nest ')' / 'x';
.END;
