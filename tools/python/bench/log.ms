# One line of a web server's log. compare.py has the same as a regular expression.

.SYNTAX Entry;
.SKIP;
Entry = host:[^ ]+ ' ' [^ ]+ ' ' user:[^ ]+ ' [' time:[^\]]+ '] "'
        method:[A-Z]+ ' ' path:[^ ]+ ' ' protocol:[^"]+ '" '
        status:[0-9]{3} ' ' size:([0-9]+ / '-')
        ' "' referer:[^"]* '" "' agent:[^"]* '"';
.END;
