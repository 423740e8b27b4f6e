# JSON as configuration files have it: with comments, and with a comma allowed
# after the last item. What is defined here replaces its namesake in json.ms.

.SYNTAX Json;
.IMPORT "json.ms";
.SKIP ([ \t\r\n] / '//' [^\r\n]* / '/*' (!'*/' .ANY)* '*/')*;

Object = '{' (Member (',' Member)* ','?)? '}';
Array  = '[' (_Value (',' _Value)* ','?)? ']';

.END;
