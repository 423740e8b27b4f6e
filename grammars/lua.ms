# Lua 5.4, from its reference manual. It writes nothing: use it to check a file,
# or for its syntax tree, which has the comments too:
#
#   metajit --emit=tree lua.ms program.lua
#
# This is the syntax alone. What the compiler checks beyond that is accepted: a
# goto with no label, a break outside a loop, ... outside a function that takes
# it, an assignment to a constant. For a file that is not UTF-8, pass --bytes.

.SYNTAX Chunk;
.SKIP ([\s] / Comment)*;
.KEEP Comment;
.WORD [\w];

Chunk = (&'#' .LINE(L) .COLUMN(C) .EQ(L, C, 1) Shebang)? body:Block;
Block = (statements:_Statement / ';')* (statements:Return)?;

# Statements

_Statement "a statement" =
      'local' 'function' name:Name _Function                     -> LocalFunction
    / 'local' List<names:Declared> ('=' values:_Expressions)?    -> Local
    / 'function' name:FunctionName _Function                     -> Function
    / 'if' _Branch (elseifs:ElseIf)* ('else' else:Block)? 'end'  -> If
    / 'while' condition:_Expression _Body                        -> While
    / 'repeat' body:Block 'until' condition:_Expression          -> Repeat
    / 'for' name:Name '=' _Range _Body                           -> For
    / 'for' List<names:Name> 'in' values:_Expressions _Body      -> ForIn
    / _Body                                                      -> Do
    / 'break'                                                    -> Break
    / 'goto' label:Name                                          -> Goto
    / '::' name:Name '::'                                        -> Label
    / Assignment;

Return  = 'return' (values:_Expressions)? ';'?;
ElseIf  = 'elseif' _Branch;
_Branch = condition:_Expression 'then' body:Block;
_Range  = first:_Expression ',' last:_Expression (',' step:_Expression)?;
_Body   = 'do' body:Block 'end';

?Declared     = name:Name ('<' attribute:('const' / 'close') !'>=' '>')?;
?FunctionName = path:Name ('.' path:Name)* (':' method:Name)?;

_Function   = '(' (parameters:_Parameters)? ')' body:Block 'end';
_Parameters = Name (',' Name)* (',' Vararg)? / Vararg;

# A call and an assignment start alike, so they are read as one. A call is then
# the only child, and takes the place of this node.
?Assignment = targets:_Target ((',' targets:_Target)* '=' values:_Expressions)?;

# As _Prefix below, but a call cannot be assigned to, and nothing else can end a
# statement.
_Target = object:_Target _Member &_More                -> Member
        / object:_Target _Index &_More                 -> Index
        / object:_Target _Method ![=,]                 -> MethodCall
        / callee:_Target arguments:_Arguments ![=,]    -> Call
        / '(' value:_Expression ')' &_Suffix           -> Parenthesized
        / Name &_More;
_More   = '=' / ',' / _Suffix;
_Suffix = '.' / '[' / !'::' ':' / '(' / '{' / ["'];

# Expressions, from the loosest operator to the tightest

_Expressions = List<_Expression>;
_Expression  = Or;

?Or         = left:Or op:'or' right:And / And;
?And        = left:And op:'and' right:Comparison / Comparison;
?Comparison = left:Comparison op:('==' / '~=' / '<=' / '>=' / '<' / '>') right:BitOr
            / BitOr;
?BitOr      = left:BitOr op:'|' right:BitXor / BitXor;
?BitXor     = left:BitXor op:'~' right:BitAnd / BitAnd;
?BitAnd     = left:BitAnd op:'&' right:Shift / Shift;
?Shift      = left:Shift op:('<<' / '>>') right:Concat / Concat;
?Concat     = left:Sum (!'...' op:'..' right:Concat)?;
?Sum        = left:Sum op:('+' / '-') right:Product / Product;
?Product    = left:Product op:('*' / '//' / '/' / '%') right:Unary / Unary;
?Unary "an expression" = op:('not' / '#' / '-' / '~') operand:Unary / Power;
?Power      = left:_Operand (op:'^' right:Unary)?;

_Operand = Number / String / Vararg / Table
         / 'nil' -> Nil / 'true' -> True / 'false' -> False
         / 'function' _Function -> Closure
         / _Prefix;

# Brackets have a node, as they cut a list of values down to one.
_Prefix = object:_Prefix _Member                 -> Member
        / object:_Prefix _Index                  -> Index
        / object:_Prefix _Method                 -> MethodCall
        / callee:_Prefix arguments:_Arguments    -> Call
        / '(' value:_Expression ')'              -> Parenthesized
        / Name;

_Member    = '.' key:Name;
_Index     = !'[[' '[' key:_Expression ']';
_Method    = ':' method:Name arguments:_Arguments;
_Arguments = '(' _Expressions? ')' / Table / String;

Table  = '{' (fields:_Field ([,;] fields:_Field)* [,;]?)? '}';
_Field = _Index '=' value:_Expression            -> IndexedField
       / key:Name !'==' '=' value:_Expression    -> NamedField
       / _Expression;

List<item> = item (',' item)*;

# Tokens

Name "a name" : !Keyword [A-Za-z_] [\w]*;
Keyword : ('and' / 'break' / 'do' / 'elseif' / 'else' / 'end' / 'false' / 'for'
          / 'function' / 'goto' / 'if' / 'in' / 'local' / 'nil' / 'not' / 'or'
          / 'repeat' / 'return' / 'then' / 'true' / 'until' / 'while') ![\w];

Vararg "'...'" : '...';

Number "a number" : ('0' [Xx] Digits<Hex> ([Pp] [+\-]? [0-9]+)?
                    / Digits<[0-9]> ([Ee] [+\-]? [0-9]+)?) ![\w.];
Digits<digit> : digit+ ('.' digit*)? / '.' digit+;
Hex : [0-9A-Fa-f];

String "a string" : '"' ([^"\\\r\n] / Escape)* '"'
                  / "'" ([^'\\\r\n] / Escape)* "'"
                  / Long;

# A byte is at most 255, and a character is below 2^31.
Escape : '\' ([abfnrtv\\"'] / "\r" "\n"? / "\n" "\r"? / 'z' [\s]*
             / 'x' Hex{2}
             / '25' [0-5] / '2' [0-4] [0-9] / [01] [0-9]{2} / [0-9]{1,2} ![0-9]
             / 'u{' &Hex '0'* ([1-7] Hex{7} / Hex{,7}) '}');

Long : '[' level:'='* '[' (!(']' .MATCH(level) ']') .ANY)* ']' .MATCH(level) ']';

Comment : '--' (Long / !('[' '='* '[') [^\r\n]*);
Shebang : '#' [^\n]*;

.END;
