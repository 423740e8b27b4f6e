# Translates CSV (RFC 4180) to a JSON array of rows, each an array of strings.
#
# Beyond the RFC, it takes what spreadsheets and people write: lines that end in
# LF or CR, rows of different lengths, a quote inside an unquoted field, and
# spaces around a quoted one. Empty lines are passed over. Only the comma
# separates fields.

.SYNTAX Table;
.SKIP;

Table = [\r\n]* .PUT('[')
        (Row ([\r\n]+ &.ANY .PUT(',') Row)* [\r\n]* .PUT(/))?
        .OUT(']');

Row = &.ANY .PUT(/ '["') Field (',' .PUT('","') Field)* .PUT('"]');

Field = ' '* &'"' .EXPECT(_Quoted, "this quote is never closed") ' '*
      / Copy<[^,\r\n]*>;

_Quoted = '"' Copy<[^"]*> ('""' .PUT('\"') Copy<[^"]*>)* '"';

Copy<text> = .TEXT(text) .ESCAPE(T, *) .PUT(T);

.END;
