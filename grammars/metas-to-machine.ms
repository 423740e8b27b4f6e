.SYNTAX Grammar;

Grammar     = '.SYNTAX' .ID ';' .OUT(, 'CALL', * /, 'DIAG' /, 'HALT')
              $(Rule / '.NOBACKUP' ';') '.END' ';';
Rule        = .ID .OUT(*) '=' Choice ';' .OUT(, 'RETURN');

Choice      = Sequence ('/' .LGEN(*1) Alternative $('/' Alternative) .OUT(*1) / .TRUE);
Alternative = .OUT(, 'BT', *1(0)) Sequence;

Sequence    = Test .PUSH('due', G) $(Action / Test .OUT(, 'DIAG')) CloseGuard
            / Action (Sequence / .OUT(, 'SET'));
OpenGuard   = .EQ(G, 'due') .PUSH('made', G) .LGEN(*2) .OUT(, 'BF', *2(0)) / .TRUE;
CloseGuard  = .EQ(G, 'due') .PUSH('needless', G) / .OUT(*2);

Test        = .ID OpenGuard .OUT(, 'CALL', *)
            / .STRING OpenGuard .OUT(, 'TEST', *)
            / .TNAME Exec Arguments
            / .TNAME0 Exec
            / '(' OpenGuard Choice ')';

Action      = .ANAME Exec Arguments
            / .ANAME0 Exec
            / '.OUT' .PUSH('OUT', *) Exec '(' $(Item / Layout) EndList
            / '.CGEN' .PUSH('CGEN', *) Exec '(' Place ',' Sum EndList
            / '$' OpenGuard .LGEN(*1) .OUT(*1(0)) Test .OUT(, 'BT', *1 /, 'SET');

Exec        = OpenGuard .OUT(, 'EXEC', *);
Arguments   = '(' Item $(',' Item) EndList;
EndList     = ')' .OUT(, 'END LIST');
Layout      = ',' .OUT(, 'TAB') / '/' .OUT(, 'EOR');

Item        = (.STRING / .NUMBER) .OUT(, *) / Place;
Place       = .LETTER .OUT(, 'GV', *)
            / '*' (.DIGIT .POP(*, S) / .PUSH(0, S))
              ('(' .NUMBER ')' .OUT(, 'ST', S, '(' * ')') / .OUT(, 'ST', S));

Sum         = Product $('+' Product .OUT(, '+') / '-' Product .OUT(, '-'));
Product     = Signed $('*' Signed .OUT(, '*') / '/' Signed .OUT(, '/'));
Signed      = '-' Signed .OUT(, 'U-') / '(' Sum ')' / Item;

.END;
