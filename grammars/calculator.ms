# A calculator for 64-bit integers. Each line prints a value or sets a variable.
#
# Sum and Product are left recursive, as a textbook would write them, so
# 10 - 3 - 2 is (10 - 3) - 2. Every part of an expression leaves its value on
# stack 0. A variable keeps its value in attribute 1, and attribute 2 is 1 once
# it has one.

.SYNTAX Session;
.SKIP [ \t]* ('#' [^\r\n]*)?;

Session = _Line? (Newline _Line?)*;
_Line   = Assignment / Sum .OUT(*);

Assignment = Name '=' .COMMIT Sum .POP(*, V, N) .ASET(N, 1, V) .ASET(N, 2, 1);

Sum     = Sum '+' Product .POP(*, B, A) .CGEN(*, A + B)
        / Sum '-' Product .POP(*, B, A) .CGEN(*, A - B)
        / Product;

Product = Product '*' _Factor .POP(*, B, A) .CGEN(*, A * B)
        / Product '/' _Factor .POP(*, B, A) .CGEN(*, A / B)
        / Product '%' _Factor .POP(*, B, A) .CGEN(*, A - A / B * B)
        / _Factor;

_Factor = .NUMBER .POP(*, A) .CGEN(*, A)   # as a number, so that 007 is 7
        / Variable
        / Negation
        / '+' _Factor
        / '(' Sum ')';

Negation = '-' _Factor .POP(*, A) .CGEN(*, -A);

Variable = Name .POP(*, N) .AGET(N, 2, A)
           (.EQ(A, 1) / .ERROR("'" N "' has no value"))
           .AGET(N, 1, *);

Name    : [A-Za-z_] [A-Za-z0-9_]*;
Newline : [\r\n];

.END;
