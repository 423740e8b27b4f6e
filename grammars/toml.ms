# TOML 1.0, from its specification. It writes nothing: use it to check a file,
# or for its syntax tree, which has the comments too:
#
#   metajit --emit=tree toml.ms settings.toml
#
# This is the syntax alone, with the calendar. A key or a table that is defined
# twice is accepted, and so is an integer of any size.

.SYNTAX Document;
.SKIP ([ \t] / Comment)*;
.KEEP Comment;

Document = _Break* (pairs:Pair _End)* (tables:_Table _End)*;

_Table = '[[' key:_Key ']]' _Pairs -> ArrayTable
       / '[' key:_Key ']' _Pairs   -> Table;
_Pairs = (_Break+ pairs:Pair)*;
Pair   = key:_Key '=' value:_Value;

_End = _Break+ / !.ANY;
_Break "a line end" = "\n" / "\r\n";

_Key "a key" = DottedKey;
?DottedKey   = parts:_Part ('.' parts:_Part)*;
_Part        = BareKey / String / LiteralString;

# A date starts as an integer does, and a long string as an empty one.
_Value "a value" = MultilineString / String / MultilineLiteralString / LiteralString
                 / OffsetDateTime / LocalDateTime / LocalDate / LocalTime
                 / Float / Integer / Boolean / Array / InlineTable;

Array       = '[' _Break* (items:_Value _Break* (',' _Break* / &']'))* ']';
InlineTable = '{' (pairs:Pair (',' pairs:Pair)*)? '}';

# Tokens

BareKey : [\w\-]+;
Boolean : 'true' / 'false';
Comment : '#' Plain*;

# Any character but a control, where a tab is none.
Plain : [^\x00-\x08\x0A-\x1F\x7F];
Break : "\n" / "\r\n";

String        : '"' (!["\\] Plain / Escape)* '"';
LiteralString : "'" (!"'" Plain)* "'";

MultilineString        : Multiline<'"', !'\' Plain / Escape / '\' [ \t]* Break>;
MultilineLiteralString : Multiline<"'", Plain>;

# One or two quotes may stand anywhere, even before the three that end it.
Multiline<quote, item> : quote{3} (!quote item / Break / quote{1,2} !quote)* quote{3,5};

# A code point is at most 10FFFF, and is no surrogate.
Escape     : '\' (["\\bfnrt] / ('u' / 'U0000') !([Dd] [89A-Fa-f]) Hex{4}
                 / 'U00' ('0' [1-9A-Fa-f] / '10') Hex{4});
Hex        : [0-9A-Fa-f];

Integer       : '0x' Digits<Hex> / '0o' Digits<[0-7]> / '0b' Digits<[01]> / Decimal;
Float         : Decimal ('.' Digits<[0-9]> Exponent? / Exponent) / [+\-]? ('inf' / 'nan');
Decimal       : [+\-]? ('0' / Digits<[0-9]>);
Exponent      : [Ee] [+\-]? Digits<[0-9]>;
Digits<digit> : digit+ ('_' digit+)*;

OffsetDateTime : LocalDateTime ([Zz] / [+\-] Hour ':' Minute);
LocalDateTime  : LocalDate [Tt ] LocalTime;
LocalTime      : Hour ':' Minute ':' (Minute / '60') ('.' [0-9]+)?;
LocalDate      : [0-9]{4} '-' MonthDay / LeapYear '-02-29';

Hour     : [01] [0-9] / '2' [0-3];
Minute   : [0-5] [0-9];
MonthDay : !('02-' ('29' / '3') / ('04' / '06' / '09' / '11') '-31')
           ('0' [1-9] / '1' [0-2]) '-' ('0' [1-9] / [12] [0-9] / '3' [01]);
LeapYear : Fourfold '00' / [0-9]{2} !'00' Fourfold;
Fourfold : [02468] [048] / [13579] [26];

.END;
