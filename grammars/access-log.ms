# Translates the access log of a web server to JSON, an object for each line.
# It reads the common and combined formats of Apache and nginx, and ignores
# fields that follow those. A line with anything before the host, as grep or
# syslog may put there, is refused.
#
# With --lines a log of any length is read as a stream, and a damaged line is
# reported while the rest go on:
#
#   metajit --lines --jobs=4 access-log.ms access.log

.SYNTAX Log;
.SKIP;

Log = [ \t\r\n]* (Entry [ \t\r\n]*)*;

Entry = .PUT('{"host":') Host ' ' Word ' '
        .PUT(',"user":') User ' ['
        .PUT(',"time":') Time '] '
        .PUT(',"request":') Quoted ' '
        .PUT(',"status":') Count ' '
        .PUT(',"bytes":') Count
        (' ' .PUT(',"referer":') Quoted ' ' .PUT(',"agent":') Quoted)?
        ([ \t] [^\r\n]*)? ![^\r\n]
        .OUT('}');

Host = .PUT('"') Copy<_Address> .PUT('"');

# A server writes - for what it does not know. A user's name may hold spaces, but
# no such dash: that shows that something before the host has moved the fields.
User  = '-' &' ' .PUT('null')
      / .PUT('"') Copy<(!' [' !' - ' [^\r\n])+> .PUT('"');
Count = '-' .PUT('null') / .NUMBER .POP(*, N) .CGEN(N, N) .PUT(N);

# 10/Oct/2024:13:55:36 -0700 becomes 2024-10-10T13:55:36-07:00.
Time = .TEXT([0-9]{2}) .POP(*, D) '/' _Month '/' .TEXT([0-9]{4}) ':'
       .PUT('"' * '-' M '-' D 'T')
       .TEXT([0-9]{2} ':' [0-9]{2} ':' [0-9]{2}) .PUT(*) ' '
       .TEXT([+\-] [0-9]{2}) .PUT(* ':') .TEXT([0-9]{2}) .PUT(* '"');

_Month = 'Jan' .PUSH('01', M) / 'Feb' .PUSH('02', M) / 'Mar' .PUSH('03', M)
       / 'Apr' .PUSH('04', M) / 'May' .PUSH('05', M) / 'Jun' .PUSH('06', M)
       / 'Jul' .PUSH('07', M) / 'Aug' .PUSH('08', M) / 'Sep' .PUSH('09', M)
       / 'Oct' .PUSH('10', M) / 'Nov' .PUSH('11', M) / 'Dec' .PUSH('12', M);

# The server's \" and \\ mean the same in JSON. Its other escapes stay as text.
Quoted = '"-"' .PUT('null')
       / '"' .PUT('"')
         (Copy<[^"\\\r\n]+> / .TEXT('\' ["\\]) .PUT(*) / Copy<'\'>)*
         '"' .PUT('"');

Copy<text> = .TEXT(text) .ESCAPE(T, *) .PUT(T);

# An IPv6 address, nginx's name for a socket, or a name or IPv4 address.
_Address "a host" : ([0-9A-Fa-f]{,4} ':'){2,8} [0-9A-Fa-f.]* ('%' [\w.\-]+)?
                  / 'unix:' / [\w.\-]+;
Word : [^ \r\n]+;

.END;
