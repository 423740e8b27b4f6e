# Assignments and calls, with a loop for each level of operators. recursive.ms
# has the same language.

.SYNTAX Program;
.WORD [\w];

Program   = Statement*;
Statement = Suffixed ('=' Or)? ';';

?Or      = And ('||' And)*;
?And     = Equal ('&&' Equal)*;
?Equal   = Order (('==' / '!=') Order)*;
?Order   = Shift (('<=' / '>=' / '<' / '>') Shift)*;
?Shift   = Sum (('<<' / '>>') Sum)*;
?Sum     = Product ([+\-] Product)*;
?Product = _Unary ([*/%] _Unary)*;
_Unary   = Unary / Number / Suffixed;
Unary    = [!\-] _Unary;

?Suffixed = (Name / '(' Or ')') (Call / Index / Member)*;
Call      = '(' (Or (',' Or)*)? ')';
Index     = '[' Or ']';
Member    = '.' Name;

Name   : [A-Za-z_] [\w]*;
Number : [0-9]+;

.END;
