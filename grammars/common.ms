# Tokens that many formats share. This file is built into metajit, where
# `.IMPORT "metajit:common";` reads it, and so does `-e`.
#
# Each token matches as much as its specification allows. One that ends in a
# number of limited range does not match where another digit follows.

.SYNTAX Word;

Int : [+\-]? [0-9]+;

# A decimal number as C's strtod reads it, so an integer is one too. A point
# with no digit after it is left, as it may end a sentence.
Float : [+\-]? ([0-9]+ ('.' [0-9]+)? / '.' [0-9]+) ([eE] [+\-]? [0-9]+)?;

Hex : ("0x"i &[0-9A-Fa-f])? [0-9A-Fa-f]+;

# Letters, marks and digits of any script, and `_`. Where the input is bytes,
# the properties are left out.
Word : [A-Za-z0-9_\p{L}\p{M}\p{Nd}]+;

# In double or single quotes, on one line. A backslash escapes any character.
Quoted : '"' ([^"\\\r\n] / '\' [^\r\n])* '"'
       / "'" ([^'\\\r\n] / '\' [^\r\n])* "'";

# RFC 3986, section 3.2.2: four numbers up to 255, with no leading zeros.
IPv4 : _IPv4Octet '.' _IPv4Octet '.' _IPv4Octet '.' _IPv4Octet;
_IPv4Octet : ('25' [0-5] / '2' [0-4] [0-9] / '1' [0-9] [0-9] / [1-9] [0-9]
              / [0-9]) ![0-9];

# RFC 4291, section 2.2: eight groups, where `::` stands for one or more that
# are zero, and an IPv4 address may stand for the last two. There is one
# alternative for each number of groups before the `::`.
IPv6 : (_IPv6Group ':'){6} (IPv4 / _IPv6Group ':' _IPv6Group)
     / '::' ((_IPv6Group ':'){0,5} IPv4 / _IPv6Group (':' _IPv6Group){0,6})?
       !_IPv6More
     / _IPv6Group '::'
       ((_IPv6Group ':'){0,4} IPv4 / _IPv6Group (':' _IPv6Group){0,5})?
       !_IPv6More
     / (_IPv6Group ':'){2} ':'
       ((_IPv6Group ':'){0,3} IPv4 / _IPv6Group (':' _IPv6Group){0,4})?
       !_IPv6More
     / (_IPv6Group ':'){3} ':'
       ((_IPv6Group ':'){0,2} IPv4 / _IPv6Group (':' _IPv6Group){0,3})?
       !_IPv6More
     / (_IPv6Group ':'){4} ':'
       ((_IPv6Group ':')? IPv4 / _IPv6Group (':' _IPv6Group){0,2})? !_IPv6More
     / (_IPv6Group ':'){5} ':' (IPv4 / _IPv6Group (':' _IPv6Group)?)? !_IPv6More
     / (_IPv6Group ':'){6} ':' _IPv6Group? !_IPv6More
     / (_IPv6Group ':'){7} ':' !_IPv6More;
_IPv6Group : [0-9A-Fa-f]{1,4} ![0-9A-Fa-f];
# This keeps `std::vector` from holding an address.
_IPv6More : [0-9A-Za-z_];

# RFC 9562, section 4, of any version and in either case.
Uuid : [0-9A-Fa-f]{8} ('-' [0-9A-Fa-f]{4}){3} '-' [0-9A-Fa-f]{12} ![0-9A-Fa-f];

# The Mailbox of RFC 5321, section 4.1.2.
Email : (_EmailAtom ('.' _EmailAtom)* / '"' ([ !#-\[\]-~] / '\' [ -~])* '"') '@'
        (_EmailLabel ('.' _EmailLabel)* / '[' (IPv4 / "IPv6:"i IPv6) ']');
_EmailAtom : [A-Za-z0-9!#$%&'*+\-/=?^_`{|}~]+;
_EmailLabel : [A-Za-z0-9]+ ('-'+ [A-Za-z0-9]+)*;

# A URI of RFC 3986, section 3, that has `//` and so an authority.
Url : [A-Za-z] [A-Za-z0-9+.\-]* '://' ((_UrlChar / ':')* '@')?
      ('[' (IPv6 / [vV] [0-9A-Fa-f]+ '.' (_UrlPlain / ':')+) ']' / _UrlChar*)
      (':' [0-9]*)? ('/' (_UrlChar / [:@/])*)?
      ('?' (_UrlChar / [:@/?])*)? ('#' (_UrlChar / [:@/?])*)?;
_UrlPlain : [A-Za-z0-9\-._~!$&'()*+,;=];
_UrlChar : _UrlPlain / '%' [0-9A-Fa-f]{2};

# The date-time of RFC 3339, section 5.6, with the days that each month has.
# As ISO 8601 and most logs allow, the offset may be left out or shortened, and
# the fraction may follow a comma.
IsoTime : _IsoDate [Tt ] _TimeHour ':' [0-5] [0-9] ':' ([0-5] [0-9] / '60')
          ([.,] [0-9]+)? ([Zz] / [+\-] _TimeHour (':'? [0-5] [0-9])? ![0-9] / ![0-9]);
_IsoDate : [0-9]{4} '-' (('0' [1-9] / '1' [0-2]) '-' ('0' [1-9] / '1' [0-9] / '2' [0-8])
                         / ('0' [13-9] / '1' [0-2]) '-' ('29' / '30')
                         / ('0' [13578] / '1' [02]) '-31')
         / ([0-9]{2} !'00' _IsoFourth / _IsoFourth '00') '-02-29';
# Two digits that four divides.
_IsoFourth : [02468] [048] / [13579] [26];
_TimeHour : [01] [0-9] / '2' [0-3];

# RFC 3164, section 4.1.2, as in `Feb  5 17:32:18`. Some programs pad the day
# with a zero.
SyslogTime : ('Jan' / 'Feb' / 'Mar' / 'Apr' / 'May' / 'Jun' / 'Jul' / 'Aug'
              / 'Sep' / 'Oct' / 'Nov' / 'Dec')
             ' ' ([ 0] [1-9] / [12] [0-9] / '3' [01])
             ' ' _TimeHour ':' [0-5] [0-9] ':' [0-5] [0-9] ![0-9];

.END;
