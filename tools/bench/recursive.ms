# The language of loops.ms, in rules that are left recursive through each other,
# as a language's manual would give them.

.SYNTAX Program;
.WORD [\w];

Program   = Statement*;
Statement = _Suffixed ('=' _Or)? ';';

_Or      = Or / _And;
Or       = _Or '||' _And;
_And     = And / _Equal;
And      = _And '&&' _Equal;
_Equal   = Equal / Unequal / _Order;
Equal    = _Equal '==' _Order;
Unequal  = _Equal '!=' _Order;
_Order   = Order / _Shift;
Order    = _Order ('<=' / '>=' / '<' / '>') _Shift;
_Shift   = Shift / _Sum;
Shift    = _Shift ('<<' / '>>') _Sum;
_Sum     = Add / Subtract / _Product;
Add      = _Sum '+' _Product;
Subtract = _Sum '-' _Product;
_Product = Product / _Unary;
Product  = _Product [*/%] _Unary;
_Unary   = Unary / Number / _Suffixed;
Unary    = [!\-] _Unary;

_Suffixed = Call / _Variable / '(' _Or ')';
_Variable = Index / Member / Name;
Call      = _Suffixed '(' (_Or (',' _Or)*)? ')';
Index     = _Suffixed '[' _Or ']';
Member    = _Suffixed '.' Name;

Name   : [A-Za-z_] [\w]*;
Number : [0-9]+;

.END;
