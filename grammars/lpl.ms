# Compiles LPL, the language of the Little META report (1981), to Z80 assembly.
#
# Values have 16 bits and wrap; comparison is signed. Variables start at 0.
# Keywords and names ignore case, and % starts a comment. The code calls READ
# and PRINT, with the value in HL, and does not define them.
#
# The variable X becomes V_X and the label X becomes L_X, so that no name can
# clash with another, with a register or with a label from .LGEN.
#
#   N            the name last read, in capitals
#   K            the constant part of the sum being read
#   H            1 once HL holds the rest of it, and 2 if the flags describe that
#   Y, U         the flags that say that a condition holds, and that it does not
#   J            1 if the GO TO being read depends on that condition
#   stack 1      the variables
#   stack 2      the labels that were used before they were defined
#   stack 3      the labels that end the open IFs
#   attribute 1  1 for a variable
#   attribute 2  for a label, 'defined' or the line of its first use

.SYNTAX Program;
.SKIP [ \t\r\n]* ('%' [^\r\n]* [ \t\r\n]*)*;
.WORD [A-Za-z0-9];

Program = .PUSH('', *1) .PUSH('', *2)
          (Statement (';' Statement)* ';'?)?
          &"END"i _CheckLabels "END"i ';'?
          .OUT(, 'HALT') _Storage;

_CheckLabels = (.NE(*2(0), '') .POP(*2, N) .AGET(N, 2, A)
                (.EQ(A, 'defined')
                / .ERROR("label '" N "', used on line " A ", is not defined")))*;
_Storage     = (.NE(*1(0), '') .OUT('V_' *1 ':', 'DW', '0'))*;

# Statements

Statement = _Action / Label _Action;
_Action   = Let / If / GoTo / Input / Output;

Label = Name &':' .UPPER(N, *) .AGET(N, 2, A)
        (.NE(A, 'defined') / .ERROR("label '" N "' is already defined"))
        ':' .ASET(N, 2, 'defined') .OUT('L_' N ':');

GoTo    = _Target .OUT(, 'JP', 'L_' N);
_Target = "GO"i "TO"i .LINE(L) Name .UPPER(N, *) .AGET(N, 2, A)
          (.EQ(A, 0) .ASET(N, 2, L) .PUSH(N, *2))?;

Let = "LET"i Variable .PUSH(N, T) ':=' Sum _Load .OUT(, 'LD', '(V_' T '),HL');

Input  = "INPUT"i  List<Variable .OUT(, 'CALL', 'READ' /, 'LD', '(V_' N '),HL')>;
Output = "OUTPUT"i List<Variable .OUT(, 'LD', 'HL,(V_' N ')' /, 'CALL', 'PRINT')>;

List<item> = item (',' item)*;

If = "IF"i Condition "THEN"i ( .EQ(J, 1) _Target .PUSH(0, J) .OUT(, 'JP', Y ',L_' N)
                             / _Action .OUT(*3 ':') );

# Jumps to a new label, which it leaves on stack 3, unless the condition holds.
# Before THEN GO TO it leaves the jump to If.
Condition = _Compare ( !("THEN"i "GO"i) .LGEN(*3) .OUT(, 'JP', U ',' *3(0))
                     / .PUSH(1, J) );

_Compare = _Zero ('=' Sum _IsZero / '<' Sum _IsPositive / '>' Sum _IsNegative)
         / Sum ( '=' (_Zero _IsZero     / _Equal)
               / '>' (_Zero _IsPositive / _Greater)
               / '<' (_Zero _IsNegative / _Less) );

# X is positive just if neither X nor X - 1 has its sign bit set.
_Zero       = ![1-9] .NUMBER .LE(*, 0) ![+\-];
_IsZero     = _Load (_HasFlags / .OUT(, 'LD', 'A,H' /, 'OR', 'L'))
              .PUSH('Z', Y) .PUSH('NZ', U);
_IsNegative = _Load (_HasFlags / .OUT(, 'LD', 'A,H' /, 'OR', 'A'))
              .PUSH('M', Y) .PUSH('P', U);
_IsPositive = _Load .OUT(, 'LD', 'A,H' /, 'DEC', 'HL' /, 'OR', 'H')
              .PUSH('P', Y) .PUSH('M', U);
_HasFlags   = .EQ(H, 2) .EQ(K, 0);

# The left side waits in DE and is taken from the right. Adding 32768 to both
# turns a signed comparison into an unsigned one, which cannot overflow.
_Equal   = Sides<_Load> .OUT(, 'OR', 'A' /, 'SBC', 'HL,DE')
           .PUSH('Z', Y) .PUSH('NZ', U);
_Greater = Sides<_Bias _Load> .OUT(, 'OR', 'A' /, 'SBC', 'HL,DE')
           .PUSH('C', Y) .PUSH('NC', U);
_Less    = Sides<_Bias _Load> .OUT(, 'SCF' /, 'SBC', 'HL,DE')
           .PUSH('NC', Y) .PUSH('C', U);

Sides<load> = load .OUT(, 'EX', 'DE,HL') Sum load;
_Bias       = .CGEN(K, K + 32768);

# Sums. With only + and -, brackets do no more than decide the sign of each
# term. So variables go into HL as they come, all numbers fold into K, and
# nothing is ever pushed.

Sum = .PUSH(0, K) .PUSH(0, H) _Terms;

_Terms = _Plus ('+' _Plus / '-' _Minus)*;

_Plus = Variable ( .EQ(H, 0) .OUT(, 'LD', 'HL,(V_' N ')')
                 / .OUT(, 'LD', 'BC,(V_' N ')' /, 'ADD', 'HL,BC') ) .PUSH(1, H)
      / _Number .CGEN(K, K + *)
      / '(' _Terms ')';

_Minus = Variable (.EQ(H, 0) _Load .PUSH(0, K))? .PUSH(2, H)
           .OUT(, 'LD', 'BC,(V_' N ')' /, 'OR', 'A' /, 'SBC', 'HL,BC')
       / _Number .CGEN(K, K - *)
       / '(' _Minus ('+' _Minus / '-' _Plus)* ')';

# Completes the sum in HL.
_Load = .CGEN(K, K - K / 65536 * 65536) (.LT(K, 0) .CGEN(K, K + 65536))?
        ( .EQ(H, 0)     .OUT(, 'LD', 'HL,' K)
        / .EQ(K, 0)
        / .EQ(K, 1)     .OUT(, 'INC', 'HL')
        / .EQ(K, 65535) .OUT(, 'DEC', 'HL')
        / .OUT(, 'LD', 'BC,' K /, 'ADD', 'HL,BC') );

Variable = Name .UPPER(N, *) .AGET(N, 1, A)
           (.EQ(A, 0) .ASET(N, 1, 1) .PUSH(N, *1))?;

_Number = .NUMBER (.LE(*(0), 65535) / .ERROR('the number ' * ' is above 65535'));

# Tokens

Name    : !(Keyword ![A-Za-z0-9]) [A-Za-z] [A-Za-z0-9]*;
Keyword : "END"i / "GO"i / "IF"i / "INPUT"i / "LET"i / "OUTPUT"i / "THEN"i / "TO"i;

.END;
