# Translates CSV (RFC 4180) to a JSON array of rows, each an array of strings.
#
# Beyond the RFC, it takes what spreadsheets and people write: lines that end in
# LF or CR, rows of different lengths, a quote inside an unquoted field, and
# spaces around a quoted one. Empty lines are passed over.
#
# The separator is never guessed. For another than the comma, begin the file
# with Excel's line sep=; or pass --start=Semicolons or --start=Tabs.

.SYNTAX Table;
.SKIP;

Table = Mark<';'> .COMMIT Semicolons / Mark<"\t"> .COMMIT Tabs / Mark<','>? Commas;

Mark<separator> = 'sep=' separator [\r\n];

Commas     = Rows<',',  [^,\r\n]>;
Semicolons = Rows<';',  [^;\r\n]>;
Tabs       = Rows<"\t", [^\t\r\n]>;

Rows<separator, plain> =
    [\r\n]* .PUT('[')
    (List<Row<separator, plain>, [\r\n]+ .PUT(',')> [\r\n]* .PUT(/))?
    .OUT(']');

Row<separator, plain> =
    &.ANY .PUT(/ '["') List<Field<plain>, separator .PUT('","')> .PUT('"]');

Field<plain> = ' '* &'"' (_Quoted / .ERROR('this quote is never closed')) ' '*
             / Copy<plain*>;

_Quoted = '"' List<Copy<[^"]*>, '""' .PUT('\"')> '"';

List<item, between> = item (between item)*;
Copy<text>          = .TEXT(text) .ESCAPE(T, *) .PUT(T);

.END;
