.SYNTAX Program;
.NOBACKUP;

Program   = $Statement .STPRNT;
Statement = .ID '=' Sum ';' .POP(*, V, N) .OUT(, N, ':=', V)
            .AGET(N, 1, C) .CGEN(C, C + 1) .ASET(N, 1, C) .TCLR;

Sum     = Product $('+' Product .POP(*, R, L) (.CONS(L, R) .CGEN(*, L + R) / .PUSH('+', O) Triple)
                  / '-' Product .POP(*, R, L) (.CONS(L, R) .CGEN(*, L - R) / .PUSH('-', O) Triple));
Product = Primary $('*' Primary .POP(*, R, L) (.CONS(L, R) .CGEN(*, L * R) / .PUSH('*', O) Triple));
Primary = .ID / .NUMBER / '(' Sum ')';

Triple = (.TEMP(L) .PUSH(L, *) / .TGEN(*)) .OUT(, *(0), ':=', L ' ' O ' ' R);

.END;
