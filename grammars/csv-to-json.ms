# Translates CSV (RFC 4180) to a JSON array of rows, each an array of strings.
#
# Beyond the RFC, it takes what spreadsheets and people write: lines that end in
# LF or CR, rows of different lengths, a quote inside an unquoted field, and
# spaces around a quoted one. Blank lines are passed over.
#
# The separator is never guessed. For another than the comma, begin the file
# with Excel's line sep=; or pass --start=Semicolons or --start=Tabs. Without
# those, a file is refused if the first line that has any of the three
# separators has no comma.

.SYNTAX Table;
.SKIP;

Table = Mark<';'> .COMMIT Semicolons / Mark<"\t"> .COMMIT Tabs
      / (Mark<','> / !_ToOther / _ToOther _Refusal) Commas;

# All that stands before the first separator, if its line has no comma.
_ToOther = (Blank<','> / _Cell [\r\n])* _Cell &(([;\t] _Cell)+ !',');
_Cell    = ' '* ('"' [^"]* '"')* [^,;\t\r\n]*;
_Refusal = &';' .ERROR('semicolons seem to separate the fields; '
                       'pass --start=Semicolons, or --start=Commas')
         / .ERROR('tabs seem to separate the fields; '
                  'pass --start=Tabs, or --start=Commas');

Mark<separator> = 'sep=' separator [\r\n];

Commas     = Rows<',',  [^,\r\n]>;
Semicolons = Rows<';',  [^;\r\n]>;
Tabs       = Rows<"\t", [^\t\r\n]>;

Rows<separator, plain> =
    Blank<separator>* .PUT('[')
    (List<Row<separator, plain>, [\r\n] Blank<separator>* .PUT(',')> .PUT(/))?
    Blank<separator>* .OUT(']');

Blank<separator> = [\r\n] / (!separator [ \t])+ ![^\r\n];

Row<separator, plain> =
    &.ANY .PUT(/ '["') List<Field<plain>, separator .PUT('","')> .PUT('"]');

Field<plain> = ' '* &'"' (_Quoted / .ERROR('this quote is never closed')) ' '*
             / Copy<plain*>;

_Quoted = '"' List<Copy<[^"]*>, '""' .PUT('\"')> '"';

List<item, between> = item (between item)*;
Copy<text>          = .TEXT(text) .ESCAPE(T, *) .PUT(T);

.END;
