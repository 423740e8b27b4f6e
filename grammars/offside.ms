# A small language whose blocks are marked by indentation, as Python's are,
# translated to JavaScript.
#
# Stack 1 holds the columns of the open blocks. A block starts right of the one
# around it, and goes on while its lines start in the same column. A tab is one
# column, so indent with tabs or with spaces, not both. I is the indentation of
# the output.

.SYNTAX Program;
.SKIP [ \t]* ('#' [^\r\n]*)?;
.WORD [A-Za-z0-9_];

Program = .PUSH(0, *1) .PUSH('', I) Newline* (&.ANY _Lines)?;

_Lines = .COLUMN(C) .EXPECT(.LT(*1(0), C), "expected an indented block")
         .PUSH(C, *1) (_Aligned .COMMIT .PUT(I) _Statement)+ _Outdent;

_Aligned = &.ANY .COLUMN(C) .EQ(C, *1(0));

# What follows a block must not be indented further than the block around it.
_Outdent = .POP(*1, C) .COLUMN(C)
           (!.ANY / .LE(C, *1(0)) / .ERROR('this line is aligned with no open block'));

Block = ':' Newline+ .OUT(' {') .PUSH(I, *2) .INSERT(I, I, '  ')
        .EXPECT(&.ANY, "expected an indented block") _Lines
        .POP(*2, I) .PUT(I '}');

_Statement = If / While / (Print / Assignment) (Newline+ / !.ANY) .OUT(';');

If    = 'if' .PUT('if ') _Test Block
        (_Aligned 'elif' .PUT(' else if ') _Test Block)*
        (_Aligned 'else' .PUT(' else') Block)? .PUT(/);
While = 'while' .PUT('while ') _Test Block .PUT(/);
_Test = .PUT('(') Expression .PUT(')');

Print      = 'print' .PUT('console.log(')
             Expression (',' .PUT(', ') Expression)* .PUT(')');
Assignment = Name '=' .PUT('var ' * ' = ') Expression;

# The operators bind as JavaScript's do, so they need only be copied.
Expression = _Operand (Operator .PUT(' ' * ' ') _Operand)*;
_Operand   = (Name / Number / String) .PUT(*)
           / '-' .PUT('- ') _Operand
           / '(' _Test ')';

Name     : !(Keyword ![A-Za-z0-9_]) [A-Za-z_] [A-Za-z0-9_]*;
Keyword  : 'if' / 'elif' / 'else' / 'while' / 'print';
Number   : ('0' / [1-9] [0-9]*) ('.' [0-9]+)?;
String   : '"' ([^"\\\r\n] / '\' [^\r\n])* '"';
Operator : [<>] '='? / '==' / '!=' / [+\-*/%];
Newline  : [\r\n];

.END;
