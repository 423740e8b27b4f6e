# JSON, exactly as RFC 8259 has it. It writes nothing: use it to check a file,
# or with --emit=tree. What is skipped by default is just JSON's white space.

.SYNTAX Json;

Json   = _Value;
_Value = String / Number / Object / Array / True / False / Null;
Object = '{' (Member (',' Member)*)? '}';
Member = String ':' _Value;
Array  = '[' (_Value (',' _Value)*)? ']';

String : '"' ([^"\\\x00-\x1F] / '\' (["\\/bfnrt] / 'u' [0-9A-Fa-f]{4}))* '"';
Number : '-'? ('0' / [1-9] [0-9]*) ('.' [0-9]+)? ([Ee] [+\-]? [0-9]+)?;
True   : 'true';
False  : 'false';
Null   : 'null';

.END;
