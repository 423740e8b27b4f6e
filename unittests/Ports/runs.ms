.SYNTAX S; .SKIP;
S = ('q' .TEXT([^"\\]*) / 'd' .TEXT([0-9]*) / 'w' .TEXT([A-Za-z0-9_]*)
    / 's' .TEXT([ \t]*) / 'p' .TEXT([!#%&*+<>?@^|~]*) / 'g' .TEXT([α-ω]*))
    .PUT(*) .ANY*;
.END;
